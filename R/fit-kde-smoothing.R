# From what the user asked for to a kernel estimate's bandwidth.

#' The kernel and its scale, from whichever form the user gave
#' @noRd
kde_smoothing <- function(sample, request) {
  scale <- kernel_scale(request, sample)
  chosen <- if (is.null(request$h)) resolve_bw(request, sample)
  if (is.null(chosen$bw)) {
    unit <- if (request$kernel != "beta") sample$unit
    h <- request$adjust * (chosen$h %||% check_width(request$h, "h", unit))
    bw <- scale$bw(h)
  } else {
    h <- request$adjust * scale$h(chosen$bw)
    bw <- if (is_asymmetric(request$kernel)) {
      scale$bw(h)
    } else {
      request$adjust * chosen$bw
    }
  }
  if (h < 1 / limits$magnitude || h > limits$magnitude) {
    fail("limit", c(
      "The kernel's scale is {h}, outside the limits of 1e-300 to 1e300.",
      i = "Change the units of the data."
    ))
  }
  list(
    bw = bw, h = h, kernel = request$kernel,
    bw_method = chosen$method %||% "given",
    bw_solver = chosen$solver, bw_finer_detail = chosen$finer_detail,
    adjust = request$adjust,
    notes = chosen$notes %||% character(),
    cells = sample$moment_cells %||% chosen$cells
  )
}

#' @returns A list with `bw`, or for a beta or gamma kernel perhaps `h`.
#' @noRd
resolve_bw <- function(request, sample) {
  bw <- request$bw
  if (is.character(bw)) {
    method <- check_choice(bw, "bw", the$bandwidth_methods)
    asymmetric <- is_asymmetric(request$kernel)
    own <- asymmetric && method %in% c("auto", "lscv")
    found <- run_selector(
      sample, method, if (asymmetric) "gaussian" else request$kernel,
      request$bounds, if (own) request$boundary else "",
      reuse = if (request$kernel == "gaussian") request$adjust else NA
    )
    if (own) names(found)[names(found) == "bw"] <- "h"
    return(c(found, method = method))
  }
  method <- if (is.function(bw)) "function" else "given"
  if (is.function(bw)) bw <- apply_rule(bw, sample, "bw")
  if (inherits(bw, "sandpile_bandwidth")) {
    bw$bw <- convert_widths(bw$bw, bw[["unit"]], sample$unit, "bw")
    return(unclass(bw)[c("bw", "method", "solver", "notes")])
  }
  arg <- if (method == "function") "bw(x)" else "bw"
  list(bw = check_width(bw, arg, sample$unit), method = method)
}

#' Functions from `h` to `bw` and back
#'
#' A beta or gamma kernel's sd changes along the support; `bw` is its value at
#' the mean of the data, for a small `h`.
#' @noRd
kernel_scale <- function(request, sample) {
  if (!is_asymmetric(request$kernel)) {
    sd <- kernel_sd(request$kernel)
    return(list(bw = function(h) h * sd, h = function(bw) bw / sd))
  }
  distances <- abs(sample$mean - request$bounds)
  spread <- prod(sqrt(distances[is.finite(distances)]))
  list(bw = function(h) sqrt(h) * spread, h = function(bw) (bw / spread)^2)
}
