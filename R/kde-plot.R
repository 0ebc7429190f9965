#' Plot a kernel density estimate
#'
#' `plot()` draws the curve, and `lines()` adds it to the current plot. Where
#' long tails would squash the bulk of the estimate, `plot()` shows the bulk and
#' notes what lies beyond; give `xlim` to choose the view yourself.
#'
#' @param x A `sandpile_kde`, from [fit_kde()].
#' @param ... Graphical parameters, such as `col`, `lwd`, `main` and `xlim`.
#' @param rug A flag: tick the data's values along the axis?
#' @param add A flag: draw on the current plot?
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_kde(faithful$waiting), rug = TRUE)
#' lines(fit_kde(faithful$waiting, adjust = 3), lty = 2)
#' @export
plot.sandpile_kde <- function(x, ..., rug = FALSE, add = FALSE) {
  check_flag(rug, "rug")
  if (!check_flag(add, "add")) open_density_frame(x, ...)
  paint(lines.sandpile_kde, list(x), ...)
  if (rug) draw_rug(x$sample)
  invisible(x)
}

#' @rdname plot.sandpile_kde
#' @importFrom graphics lines
#' @export
lines.sandpile_kde <- function(x, ...) {
  curve <- list(x$x, x$y, col = plot_colours[["line"]], lwd = 2)
  do.call(graphics::lines, override(curve, list(...)))
  invisible(x)
}

open_density_frame <- function(fit, ..., xlim = NULL, log = "") {
  shown <- (fit$x > 0 | !grepl("x", log)) & (fit$y > 0 | !grepl("y", log))
  whole <- range(fit$x[shown])
  automatic <- is.null(xlim) && fit$default_grid && log == ""
  view <- whole
  if (automatic) view <- bulk_view(whole, curve_deciles(fit$x, fit$y))
  top <- max(fit$y)
  bottom <- if (grepl("y", log)) max(min(fit$y[shown]), top * 1e-8) else 0
  open_frame(
    list(
      xlim = xlim %||% view, ylim = c(bottom, top), log = log,
      main = "Kernel density estimate", xlab = axis_label(fit), ylab = "Density"
    ),
    fit$unit, ...
  )
  if (!identical(view, whole)) note_beyond(fit, view)
}

curve_deciles <- function(x, y) {
  area <- c(0, cumsum(diff(x) * (y[-1] + y[-length(y)]) / 2))
  x[pmin(findInterval(c(0.1, 0.9) * max(area), area) + 0:1, length(x))]
}
