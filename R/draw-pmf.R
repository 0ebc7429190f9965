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

#' @rdname fit_pmf
#' @param truth A function: a known mass function, to draw as well.
#' @param freq A flag: draw counts rather than probabilities?
#' @param add A flag: draw on the current plot?
#' @export
plot.sandpile_pmf <- function(x, ..., freq = FALSE, truth = NULL, add = FALSE) {
  at <- pmf_positions(x)
  heights <- if (check_flag(freq, "freq")) x$counts else x$prob
  half <- bar_half_width(x)
  if (!check_flag(add, "add")) {
    named <- x$categorical || is.logical(x$values)
    frame <- list(
      main = "Probability mass function",
      ylab = if (freq) "Count" else "Probability", xaxt = if (named) "n"
    )
    ends <- at[c(1, length(at))]
    ends <- c(ends, ends + c(-half, half))
    tops <- with_true_heights(
      1.1 * heights, if (!freq && !named) truth, x, ends
    )
    open_density_frame(x, ends, tops, frame, FALSE, ...)
    if (named) label_categories(as.character(x$values))
  }
  draw_bars(at - half, at + half, heights, ...)
  draw_truth(truth, x, add, function(y) if (freq) y * x$n else y)
  invisible(x)
}

#' @rdname fit_pmf
#' @export
lines.sandpile_pmf <- function(x, ...) {
  do.call(
    draw_curve, override(list(pmf_positions(x), x$prob, type = "h"), list(...))
  )
  invisible(x)
}

#' Label bars at 1, 2, ..., in type small enough that none is left out
#' @noRd
label_categories <- function(labels) {
  size <- min(max(0.9 / max(graphics::strwidth(labels)), 0.5), 1)
  graphics::axis(
    1, seq_along(labels), labels,
    tick = FALSE, cex.axis = size, gap.axis = 0.1
  )
}

bar_half_width <- function(fit) {
  0.4 * if (length(fit$values) > 1) min(diff(pmf_positions(fit))) else 1
}
