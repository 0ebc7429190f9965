#' Kernel density estimate
#'
#' Puts a small pile of sand on each value and adds the piles up:
#' \deqn{f(t) = \sum_i p_i K((t - x_i) / h) / h,}
#' where the \eqn{p_i} are the weights scaled to sum to 1. The data are not
#' snapped to a grid, so the result is within 1e-9 of the peak of that formula
#' for every kernel, however skewed the data or far the outliers.
#'
#' @inheritParams sandpile-data
#' @param bw The kernel's standard deviation, as in [stats::density()]: a
#'   number, the name of a method of [select_bandwidth()], a result of that
#'   function, or a function of `x` that returns a number.
#' @param kernel A string: one of the kernels of [kernel_table()].
#' @param h A number: the textbooks' scale in the formula, which is the
#'   half-width of a compact kernel. Give `bw` or `h`, not both.
#' @param adjust A number that multiplies the bandwidth.
#' @param n,from,to Numbers. If any is given, the grid is exactly
#'   `seq(from, to, length.out = n)`. Otherwise it is 512 even points where
#'   those resolve the curve, and gains points where they do not, so that the
#'   drawn curve is the estimate and its area is 1 within 1%.
#' @returns A `sandpile_kde`, a list with:
#' * `x` and `y`, the grid and the density on it;
#' * `bw`, `h`, `kernel`, and `bw_method`, which is a method's name, `"given"`
#'   or `"function"`;
#' * `n` and `n_missing`, and `notes`, which record any fallback.
#'
#' The verbs of [ddens()] evaluate the formula itself, not the grid.
#' @seealso [plot.sandpile_kde()], [expected_value()]
#' @examples
#' fit <- fit_kde(faithful$eruptions)
#' fit
#' plot(fit, rug = TRUE)
#' lines(fit_kde(faithful$eruptions, kernel = "epanechnikov", h = 1), col = 2)
#'
#' # One far outlier does no harm.
#' ddens(0, fit_kde(c(qnorm(ppoints(99)), 1e4), bw = 0.36))
#' @export
fit_kde <- function(x, bw = "auto", kernel = "gaussian", h = NULL, adjust = 1,
                    ..., n = 512, from = NULL, to = NULL, weights = NULL,
                    weight_type = c("sampling", "frequency"), na.rm = FALSE) {
  check_no_dots(...)
  if (!is.null(h) && !missing(bw) && !identical(bw, "auto")) {
    fail("argument", c(
      "Give {.arg bw} or {.arg h}, not both.",
      i = "{.arg bw} is the kernel's standard deviation; {.arg h} is its scale."
    ))
  }
  if (missing(kernel) && inherits(bw, "sandpile_bandwidth")) kernel <- bw$kernel
  kernel <- check_kernel(kernel)
  adjust <- check_positive(adjust, "adjust")
  adapt <- missing(n) && is.null(from) && is.null(to)
  n <- check_count(n, "n", most = limits$grid)
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  check_finite_sample(sample)

  fit <- c(
    kde_smoothing(sample, bw, h, kernel, adjust),
    sample_fields(sample),
    list(sample = sample, default_grid = adapt)
  )
  ends <- grid_ends(fit, from, to)
  grid <- if (adapt) ends else seq(ends[1], ends[2], length.out = n)
  curve <- run_core(cpp_kde_fit, fit, grid, adapt)
  if (adapt && !isTRUE(abs(curve$area - 1) <= 0.01)) {
    fit$notes[["grid"]] <- caution_grid(curve$area)
  }
  fit["cells"] <- list(curve$cells)
  fit$sample <- kept_sample(sample)
  new_object(c(curve[c("x", "y")], fit), c("sandpile_kde", "sandpile_estimate"))
}

#' The kernel and its scale, from whichever form the user gave
#' @noRd
kde_smoothing <- function(sample, bw, h, kernel, adjust) {
  chosen <- if (is.null(h)) resolve_bw(bw, sample, kernel)
  if (is.null(h)) {
    bw <- adjust * chosen$bw
    h <- bw / kernel_sd(kernel)
  } else {
    h <- adjust * check_width(h, "h", sample$unit)
    bw <- h * kernel_sd(kernel)
  }
  if (h < 1 / limits$magnitude || h > limits$magnitude) {
    fail("limit", c(
      "The kernel's scale is {h}, outside the limits of 1e-300 to 1e300.",
      i = "Change the units of the data."
    ))
  }
  list(
    bw = bw, h = h, kernel = kernel, bw_method = chosen$method %||% "given",
    bw_solver = chosen$solver, adjust = adjust, notes = chosen$notes %||% character(), cells = chosen$cells
  )
}

resolve_bw <- function(bw, sample, kernel) {
  if (is.character(bw)) {
    method <- check_choice(bw, "bw", the$bandwidth_methods)
    return(c(run_selector(sample, method, kernel), method = method))
  }
  method <- if (is.function(bw)) "function" else "given"
  if (is.function(bw)) bw <- apply_rule(bw, sample, "bw")
  if (inherits(bw, "sandpile_bandwidth")) {
    return(unclass(bw)[c("bw", "method", "solver", "notes")])
  }
  arg <- if (method == "function") "bw(x)" else "bw"
  list(bw = check_width(bw, arg, sample$unit), method = method)
}

grid_ends <- function(fit, from, to) {
  margin <- max(3 * fit$bw, fit$h * kernel_reach(fit$kernel, 0.0014))
  ends <- fit$range + c(-margin, margin)
  if (!is.null(from)) ends[1] <- check_position(from, "from", fit$unit)
  if (!is.null(to)) ends[2] <- check_position(to, "to", fit$unit)
  if (ends[1] > ends[2]) {
    shown <- format_position(ends, fit$unit)
    fail("argument", "{.arg from} ({shown[1]}) must not be above {.arg to}
                      ({shown[2]}).")
  }
  ends
}

caution_grid <- function(area) {
  note <- paste0(
    "The bandwidth is too small beside the data for a grid to show the ",
    "estimate: the area under the drawn curve is ", format_number(area), "."
  )
  caution("grid", c(
    "{note}",
    i = "{.fn ddens} and {.fn pdens} are still exact. To draw the curve, use a
         larger bandwidth or give {.arg from} and {.arg to}."
  ))
  note
}
