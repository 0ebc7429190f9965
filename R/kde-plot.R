#' Plot a kernel density estimate
#'
#' `plot()` draws the curve, and `lines()` adds it to the current plot. Where
#' long tails would squash the bulk of the estimate, `plot()` shows the bulk and
#' notes what lies beyond; give `xlim` to choose the view yourself.
#'
#' @param x A `sandpile_kde`, from [fit_kde()].
#' @param ... Graphical parameters, such as `col`, `lwd`, `main` and `xlim`.
#' @param rug A flag: tick the data's values along the axis?
#' @param scale A string: `"transformed"` shows an estimate made with
#'   `transform` on the scale where it was smoothed.
#' @param add A flag: draw on the current plot?
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_kde(faithful$waiting), rug = TRUE)
#' lines(fit_kde(faithful$waiting, adjust = 3), lty = 2)
#' @export
plot.sandpile_kde <- function(x, ..., rug = FALSE, scale = c(
                                "original", "transformed"
                              ), add = FALSE) {
  if (check_choice(
    scale, "scale", c("original", "transformed")
  ) != "original") {
    inner <- x$transformed %||% fail(
      "argument", "This estimate has no {.arg transform}."
    )
    plot(inner, ..., rug = rug, add = add)
    return(invisible(x))
  }
  check_flag(rug, "rug")
  if (!check_flag(add, "add")) {
    open_density_frame(x, x$x, x$y, list(), x$default_grid, ...)
  }
  paint(lines.sandpile_kde, list(x), ...)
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
