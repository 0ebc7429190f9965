#' Choose a bandwidth
#'
#' Chooses the amount of smoothing for [fit_kde()]. The sums over all pairs of
#' points that the methods need are computed from moments, in time linear in
#' \eqn{n}, and the result is within 1e-5 of the definition.
#'
#' @section Methods:
#' With \eqn{s} the standard deviation, \eqn{\sigma = \min(s, IQR / 1.349)} and
#' \eqn{\psi_r(g) = n^{-2} g^{-r-1} \sum_i \sum_j \phi^{(r)}((x_i - x_j) / g)},
#' the bandwidths for the Gaussian kernel are:
#'
#' * `"normal"`: \eqn{(4/3)^{1/5} s n^{-1/5}}, the best for normal data.
#' * `"nrd"`, `"nrd0"`: 1.06 or 0.9 times \eqn{\min(s, IQR / 1.34) n^{-1/5}}.
#' * `"dpi"`: the two-stage direct plug-in \eqn{(2 \sqrt\pi n \psi_4)^{-1/5}}.
#'   \eqn{\psi_8} comes from a normal of scale \eqn{\sigma}, then \eqn{\psi_6}
#'   and \eqn{\psi_4} from the data.
#' * `"sj"`: Sheather and Jones's solution of
#'   \eqn{h = (2 \sqrt\pi n \psi_4(A h^{5/7}))^{-1/5}}, as in [stats::bw.SJ()].
#'   Of several solutions it is the largest.
#' * `"auto"`: `"sj"` as it would be without the data's ties. It is the best
#'   general choice, and may improve between releases; the named methods stay
#'   as defined.
#'
#' For another kernel, `"nrd"` and `"nrd0"` keep the standard deviation, and
#' the others convert by the ratio of canonical bandwidths. If the IQR is 0, the
#' rules use \eqn{s} alone and warn.
#'
#' @section Rounded and tied data:
#' To a method that compares pairs of points, a tie looks like an infinitely
#' narrow peak. sandpile tells three kinds of ties apart:
#'
#' * **Rounding** leaves ties at even gaps. The search then stays above 0.6 of
#'   that step, where the curve shows no comb (or above \eqn{s/2}, if less).
#' * A **spike** is a value over four times as common as its neighbours, like
#'   the zeros of rainfall. It is cut down to their height for the choice.
#' * **Copies** are ties at uneven gaps. Each distinct value then counts as one
#'   weighted observation.
#'
#' `"auto"` always makes these allowances. A named method makes them only where
#' its own solution has collapsed, and then warns.
#'
#' @inheritParams sandpile-data
#' @param method A string: see Methods.
#' @param kernel A string: one of the kernels of [kernel_table()].
#' @returns A `sandpile_bandwidth`, a list with:
#' * `bw`, the kernel's standard deviation, and `h`, its scale;
#' * `method`, `kernel`, `n` and `n_missing`;
#' * `criterion`, a data frame of `bw` and `value`, which `plot()` draws: the
#'   curve that was searched, or for a formula the error that it minimises;
#' * `notes`, which record any fallback.
#' @references Sheather, S. J. and Jones, M. C. (1991). A reliable data-based
#'   bandwidth selection method for kernel density estimation. *Journal of the
#'   Royal Statistical Society B*, 53, 683-690.
#' @examples
#' chosen <- select_bandwidth(faithful$eruptions, "sj")
#' chosen
#' plot(chosen)
#' fit_kde(faithful$eruptions, bw = chosen)
#' @export
select_bandwidth <- function(x, method = "auto", kernel = "gaussian", ...,
                             weights = NULL,
                             weight_type = c("sampling", "frequency"),
                             na.rm = FALSE) {
  check_no_dots(...)
  method <- check_choice(method, "method", the$bandwidth_methods)
  kernel <- check_kernel(kernel)
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  found <- run_selector(check_finite_sample(sample), method, kernel)
  new_object(
    c(
      list(
        bw = found$bw, h = found$bw / kernel_sd(kernel), method = method,
        solver = found$solver, kernel = kernel, criterion = criterion_frame(found), notes = found$notes
      ),
      sample_fields(sample)
    ),
    "sandpile_bandwidth"
  )
}

# How each method is named, and what its criterion measures.
bandwidth_wording <- local({
  error <- "Asymptotic error, relative to the least"
  equation <- "log(bandwidth / the bandwidth it implies)"
  list(
    
    normal = c("the normal reference rule", error),
    nrd = c("the robust normal reference rule", error),
    nrd0 = c("Silverman's rule of thumb", error),
    dpi = c("two-stage direct plug-in", error),
    sj = c("Sheather-Jones", equation),
    isj = c("improved Sheather-Jones", equation),
    lscv = c("least-squares cross-validation", "Estimated risk"),
    bcv = c("biased cross-validation", "Estimated asymptotic error"),
    mlcv = c("likelihood cross-validation", "Mean leave-one-out log-density"),
    holdout = c("held-out likelihood", "Mean held-out log-density")
  )
})

#' Run a method, warn of its fallbacks, and add them as `notes`
#' @noRd
run_selector <- function(sample, method, kernel, bounds = c(-Inf, Inf), splits = 10, train = 0.8) {
  check_spread(
    sample, "a bandwidth", "Give one as a number, as in {.code bw = 1}."
  )
  if (method == "holdout") {
    check_count(splits * sample$finite[["rows"]], "splits * n", most = limits$held)
  }
  request <- list(method = method, kernel = kernel, bounds = bounds, splits = splits, train = train)
  found <- run_core(cpp_select_bandwidth, sample, request)
  notes <- c(
    zero_iqr = if (found$zero_iqr) zero_iqr_note,
    ties = if (found$collapse_avoided) ties_note(found$step, sample$unit),
    no_solution = if (found$no_fixed_point) {
      "The improved equation has no solution here; Sheather-Jones was used."
    },
    range_end = if (found$at_range_end) {
      "The best bandwidth is at the end of the range that was searched."
    }
  )
  # Allowing for ties is part of what "auto" means, and no fallback.
  for (cause in setdiff(names(notes), if (method == "auto") "ties")) {
    caution(cause, "{notes[[cause]]}")
  }
  found$notes <- notes %||% character()
  if (found$solver == "") found$solver <- method
  found
}

zero_iqr_note <- paste(
  "The middle half of the data are tied, so the IQR is 0;",
  "the standard deviation was used instead."
)

ties_note <- function(step, unit) {
  paste0(
    "Tied values",
    if (step > 0) paste0(" (in steps of ", format_width(step, unit), ")"),
    " pull the bandwidth towards 0; it was chosen so as not to collapse onto",
    " them."
  )
}

criterion_frame <- function(found) {
  if (length(found$criterion$x) > 0) {
    return(new_frame(bw = found$criterion$x, value = found$criterion$y))
  }
  # Variance falls as 1 / bw, squared bias grows as bw^4.
  ratio <- 2^seq(-2, 1, by = 1 / 16)
  new_frame(bw = found$bw * ratio, value = (4 / ratio + ratio^4) / 5)
}

#' @param x A fit or a selection, with `bw`, `h`, `kernel` and `unit`.
#' @param method A string: a method's name, `"given"` or `"function"`.
#' @param solver A string: the method whose answer was taken.
#' @noRd
describe_bandwidth <- function(x, method, solver) {
  scale <- if (is.finite(kernel_support(x$kernel))) "half-width" else "scale"
  c(
    Kernel = x$kernel,
    Bandwidth = paste0(
      format_width(x$bw, x$unit),
      if (x$kernel != "gaussian") {
        paste0(" (", scale, " h = ", format_width(x$h, x$unit), ")")
      }
    ),
    `Chosen by` = describe_choice(method, bandwidth_wording[[solver]][1])
  )
}

#' @export
print.sandpile_bandwidth <- function(x, ...) {
  print_facts(
    paste("Bandwidth for", x$name),
    c(
      describe_data(x), describe_bandwidth(x, x$method, x$solver), notes_as_facts(x$notes)
    )
  )
  invisible(x)
}

#' @export
as.data.frame.sandpile_bandwidth <- function(x, ...) {
  x$criterion
}

#' @export
plot.sandpile_bandwidth <- function(x, ..., add = FALSE) {
  wording <- bandwidth_wording[[x$solver]]
  plot_criterion(
    x$criterion$bw, x$criterion$value, x$bw, add,
    list(
      main = paste("Bandwidth by", wording[1]),
      xlab = "Bandwidth", ylab = wording[2], log = "x"
    ),
    ...
  )
  invisible(x)
}
