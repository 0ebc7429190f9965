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
