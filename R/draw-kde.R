#' Plot a kernel density estimate
#'
#' `plot()` draws the curve, and `lines()` adds it to the current plot. Where
#' long tails would squash the bulk of the estimate, `plot()` shows the bulk and
#' notes what lies beyond; give `xlim` to choose the view yourself.
#'
#' Any other estimate without a plot of its own is drawn in the same way. Point
#' masses beside a density are spikes, with their probabilities on the right. A
#' density that soars at an edge is cut off, with a note; give `ylim` to see it.
#'
#' @section Logarithmic and other scales:
#' With `log = "x"` the height is the density per decade, so that areas are
#' still shares of the data. With `log = "xy"` it stays the density per unit,
#' so that a power law \eqn{x^{-a}} is a line of slope \eqn{-a}. The axis says
#' which. Bands, `truth` and `lines()` follow the plot that they are on.
#'
#' An estimate made with `transform = "log"`, or with logarithmic bins, opens on
#' a logarithmic axis. One with another `transform` opens on that scale, marked
#' in the data's units, if a plain axis would squash it. `lines()` of an
#' estimate follows such an axis, but [abline()] and the like take transformed
#' positions. `log = ""` always gives plain axes.
#'
#' @param x An estimate, such as that of [fit_kde()].
#' @param ... Graphical parameters, such as `col`, `lwd`, `main` and `xlim`.
#' @param type A string: `"curve"`; `"bumps"`, with each value's kernel under
#'   it; or `"pillow"`, with the kernels stacked up to it. On a circle, also
#'   `"polar"`: see [sandpile-circular]. Bumps and pillows work out a curve for
#'   each kernel that they show, and so take longer.
#' @param truth A function: a known density, such as `dnorm`, to draw as well.
#' @param rug A flag: tick the data's values along the axis?
#' @param scale A string: `"transformed"` shows an estimate made with
#'   `transform` on the scale where it was smoothed.
#' @param add A flag: draw on the current plot?
#' @param band A flag: shade a pointwise confidence band for the true density?
#'   Or a string: `"pointwise"` or `"simultaneous"`. See [density_band()].
#'   `lines()` takes it too.
#' @param level A number between 0 and 1: the band's confidence, by default
#'   0.95.
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_kde(faithful$waiting), rug = TRUE)
#' lines(fit_kde(faithful$waiting, adjust = 3), lty = 2)
#' plot(fit_kde(c(1, 2, 2.5, 5), bw = 0.6), "pillow")
#' plot(fit_kde(rnorm(100)), truth = dnorm, band = TRUE)
#' @export
plot.sandpile_kde <- function(x, type = c("curve", "bumps", "pillow"), ...,
                              rug = FALSE, truth = NULL,
                              scale = c("original", "transformed"),
                              add = FALSE, band = FALSE, level = NULL) {
  draw_picture(
    x, ...,
    type = type, rug = rug, truth = truth, scale = scale, add = add,
    band = if (!isFALSE(band)) band, level = level
  )
}

#' @export
picture_of.sandpile_kde <- function(object, canvas, ..., type = "curve",
                                    scale = "original") {
  type <- check_choice(type, "type", c("curve", "bumps", "pillow"))
  scale <- check_choice(scale, "scale", c("original", "transformed"))
  if (scale == "transformed") {
    object <- object$transformed %||%
      fail("argument", "This estimate has no {.arg transform}.")
  }
  canvas <- opening_canvas(list(object), canvas)
  bumps <- if (type != "curve") bumps_of(object)
  ends <- range(object$x)
  curve <- grounded(object[c("x", "y")], ends %in% object$bounds)
  layers <- c(
    if (type != "curve") bump_layers(bumps, stacked = type == "pillow"),
    list(curve_layer(curve$x, curve$y, takes = TRUE))
  )
  density_picture(
    object, canvas, layers, object$x,
    bulk = if (object$default_grid) deciles_under(object), ...,
    note = c(
      describe_smoothing(object),
      if (isTRUE(bumps$merged)) "Each bump holds several values"
    )
  )
}

#' @param stacked A flag: pile each bump on those before it?
#' @noRd
bump_layers <- function(bumps, stacked) {
  count <- ncol(bumps$y)
  # Each is drawn where it has a thousandth of its height, and a point more.
  rows <- lapply(seq_len(count), function(i) {
    seen <- range(which(bumps$y[, i] >= 1e-3 * max(bumps$y[, i])))
    seq(max(seen[1] - 1, 1), min(seen[2] + 1, length(bumps$x)))
  })
  cells <- cbind(unlist(rows), rep(seq_len(count), lengths(rows)))
  x <- bumps$x[cells[, 1]]
  if (!stacked) {
    ink <- plot_colours[["accent"]]
    return(list(curve_layer(x, bumps$y[cells], ink, 0.8, group = cells[, 2])))
  }
  tops <- bumps$y
  for (i in seq_len(count)[-1]) tops[, i] <- tops[, i - 1] + tops[, i]
  tops <- tops[cells]
  piles <- new_frame(
    x = x, ymin = tops - bumps$y[cells], ymax = tops, group = cells[, 2]
  )
  fills <- c(plot_colours[["fill"]], "#F3D9B1", "#CDE5C8")
  border <- if (count <= 60) "grey45" else NA
  lapply(seq_len(min(count, 3)), function(i) {
    third <- piles[piles$group %% 3 == i %% 3, ]
    new_layer("ribbon", third, col = fills[i], border = border, lwd = 0.5)
  })
}
