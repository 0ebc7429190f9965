# Curves that were searched for their best point. `plot()` and `autoplot()` draw
# the same description.

#' @param x,y Double vectors.
#' @param chosen A number on the scale of `x`.
#' @param ... Arguments for the frame: `main`, `xlab`, `ylab` and perhaps `log`.
#' @param note A string that introduces `chosen`.
#' @noRd
new_criterion <- function(x, y, chosen, ..., note = "Chosen:") {
  list(x = x, y = y, chosen = chosen, frame = list(...), note = note)
}

#' @param criterion A result of `new_criterion()`.
#' @noRd
plot_criterion <- function(criterion, ..., add = FALSE) {
  if (!check_flag(add, "add")) {
    ends <- list(
      xlim = range(criterion$x, criterion$chosen),
      ylim = range(criterion$y, finite = TRUE)
    )
    open_frame(c(criterion$frame, ends), NULL, ...)
    margin_note(paste(criterion$note, format_number(criterion$chosen)))
  }
  paint(draw_curve, list(criterion$x, criterion$y), ...)
  graphics::abline(
    v = criterion$chosen, col = plot_colours[["accent"]], lty = 2
  )
}

#' @param heights A double vector: likelihoods, as shares of the largest.
#' @noRd
likelihood_criterion <- function(at, heights, best, label) {
  new_criterion(
    at, heights, best,
    main = "Likelihood", xlab = label, ylab = "Relative likelihood",
    note = "Largest at"
  )
}

#' @export
plot.sandpile_bandwidth <- function(x, ..., add = FALSE) {
  plot_criterion(bandwidth_criterion(x), ..., add = add)
  invisible(x)
}

#' @export
plot.sandpile_bandwidth_matrix <- plot.sandpile_bandwidth

bandwidth_criterion <- function(x) {
  curve <- as.data.frame(x)
  wording <- bandwidth_wording[[x$solver]]
  joint <- inherits(x, "sandpile_bandwidth_matrix")
  new_criterion(
    curve[[1]], curve$value, if (joint) 1 else x$bw,
    main = paste("Bandwidth by", wording[1]),
    xlab = if (joint) "Multiple of the chosen bandwidths" else "Bandwidth",
    ylab = wording[2], log = "x"
  )
}

bernoulli_criterion <- function(fit) {
  ends <- likely_range(fit, 12)
  p <- seq(ends[1], ends[2], length.out = 401)
  if (diff(ends) > 0.25) p <- unique(c(0, p, 1))
  drops <- bernoulli_log_lik(p, fit) - bernoulli_log_lik(fit$prob, fit)
  likelihood_criterion(p, exp(drops), fit$prob, success_label(fit))
}

#' @export
plot.sandpile_bernoulli <- function(x, ...) {
  plot_criterion(bernoulli_criterion(x), ...)
  invisible(x)
}

#' @export
lines.sandpile_bernoulli <- function(x, ...) plot(x, ..., add = TRUE)

#' @export
plot.sandpile_bins <- function(x, ..., add = FALSE) {
  if (is.null(x$criterion)) {
    plot(x$histogram, ..., add = add)
  } else {
    plot_criterion(bins_criterion(x), ..., add = add)
  }
  invisible(x)
}

bins_criterion <- function(x) {
  new_criterion(
    x$criterion$bins, x$criterion$risk, x$bins,
    main = "Bins by cross-validation", xlab = "Number of bins",
    ylab = "Leave-one-out risk"
  )
}
