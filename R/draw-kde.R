# A kernel density estimate taken apart into the piles that it adds up.

#' @param stacked A flag: pile each bump on those before it?
#' @noRd
draw_bumps <- function(fit, stacked, add) {
  bumps <- bumps_of(fit)
  count <- ncol(bumps$y)
  fills <- rep_len(c(plot_colours[["fill"]], "#F3D9B1", "#CDE5C8"), count)
  below <- numeric(length(bumps$x))
  for (i in seq_len(count)) {
    above <- below + bumps$y[, i]
    seen <- range(which(bumps$y[, i] >= 1e-3 * max(bumps$y[, i])))
    seen <- seq(max(seen[1] - 1, 1), min(seen[2] + 1, length(above)))
    x <- bumps$x[seen]
    if (stacked) {
      graphics::polygon(
        c(x, rev(x)), c(above[seen], rev(below[seen])),
        col = fills[i],
        border = if (count <= 60) "grey45" else NA, lwd = 0.5
      )
      below <- above
    } else {
      graphics::lines(x, above[seen], col = plot_colours[["accent"]], lwd = 0.8)
    }
  }
  if (bumps$merged && !add) {
    margin_note("Each bump holds several values", adj = 0)
  }
}

#' Plot a kernel density estimate
#'
#' `plot()` draws the curve, and `lines()` adds it to the current plot. Where
#' long tails would squash the bulk of the estimate, `plot()` shows the bulk and
#' notes what lies beyond; give `xlim` to choose the view yourself.
#'
#' @param x A `sandpile_kde`, from [fit_kde()].
#' @param ... Graphical parameters, such as `col`, `lwd`, `main` and `xlim`.
#' @param type A string: `"curve"`; `"bumps"`, with each value's kernel under
#'   it; or `"pillow"`, with the kernels stacked up to it.
#' @param truth A function: a known density, such as `dnorm`, to draw as well.
#' @param rug A flag: tick the data's values along the axis?
#' @param scale A string: `"transformed"` shows an estimate made with
#'   `transform` on the scale where it was smoothed.
#' @param add A flag: draw on the current plot?
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_kde(faithful$waiting), rug = TRUE)
#' lines(fit_kde(faithful$waiting, adjust = 3), lty = 2)
#' plot(fit_kde(c(1, 2, 2.5, 5), bw = 0.6), "pillow")
#' plot(fit_kde(rnorm(100)), truth = dnorm)
#' @export
plot.sandpile_kde <- function(x, type = c("curve", "bumps", "pillow"), ...,
                              rug = FALSE, truth = NULL,
                              scale = c("original", "transformed"),
                              add = FALSE) {
  type <- check_choice(type, "type", c("curve", "bumps", "pillow"))
  scale <- check_choice(scale, "scale", c("original", "transformed"))
  if (scale == "transformed") {
    inner <- x$transformed %||%
      fail("argument", "This estimate has no {.arg transform}.")
    plot(inner, type, ..., rug = rug, truth = truth, add = add)
    return(invisible(x))
  }
  check_flag(rug, "rug")
  if (!check_flag(add, "add")) {
    heights <- with_true_heights(x$y, truth, x, x$x)
    open_density_frame(x, x$x, heights, list(), x$default_grid, ...)
  }
  if (type != "curve") draw_bumps(x, type == "pillow", add)
  paint(lines.sandpile_kde, list(x), ...)
  draw_truth(truth, x, add)
  if (rug) draw_rug(x$sample)
  invisible(x)
}

#' @rdname plot.sandpile_kde
#' @importFrom graphics lines
#' @export
lines.sandpile_kde <- function(x, ...) {
  draw_curve(x$x, x$y, ...)
  invisible(x)
}

# From the drawn curve, which saves a sort of the data.
#' @export
deciles_of.sandpile_kde <- function(fit) {
  area <- cumulative_area(fit$x, fit$y)
  fit$x[pmin(findInterval(c(0.1, 0.9) * max(area), area) + 0:1, length(area))]
}
