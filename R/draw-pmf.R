#' @rdname fit_pmf
#' @param truth A function: a known mass function, to draw as well.
#' @param freq A flag: draw counts rather than probabilities?
#' @param add A flag: draw on the current plot?
#' @export
plot.sandpile_pmf <- function(x, ..., freq = FALSE, truth = NULL, add = FALSE) {
  draw_picture(x, ..., freq = freq, truth = truth, add = add)
}

# A category that never occurs has no mass, but keeps its place.
#' @export
picture_of.sandpile_pmf <- function(object, canvas, ...) {
  masses_picture(object, canvas, pmf_positions(object), object$prob, ...)
}

#' A coin as the mass function that it is; any other estimate unchanged
#'
#' A coin's own plot is its likelihood, which has no place for its two values.
#' @noRd
on_data_axis <- function(fit) {
  if (!inherits(fit, "sandpile_bernoulli")) {
    return(fit)
  }
  masses <- fit_pmf(fit$values, weights = c(1 - fit$prob, fit$prob))
  masses$name <- fit$name
  masses
}
