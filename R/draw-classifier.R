#' Plot a classifier's decision regions
#'
#' Shades each part of the plane by the class that it would be given, under the
#' data. With one variable, it draws each class's density times its prior. With
#' more than two, it draws the classifier that the same method gives from two.
#'
#' @param x A result of [fit_classifier()].
#' @param ... Graphical parameters, such as `main`, `xlim` and `col`, which has
#'   a colour for each class.
#' @param vars A vector of one or two variables' names or numbers; by default
#'   the two whose means differ most between the classes.
#' @param add A flag: draw on the current plot?
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_classifier(Species ~ ., iris, "normal"))
#' plot(fit_classifier(Species ~ Petal.Length, iris))
#' @export
plot.sandpile_classifier <- function(x, ..., vars = NULL, add = FALSE) {
  shown <- classifier_view(x, vars)
  colours <- rep_len(
    list(...)$col %||% series_colours(length(x$levels)), length(x$levels)
  )
  check_flag(add, "add")
  if (length(shown$names) == 1) {
    draw_class_curves(shown, colours, add, ...)
  } else {
    if (!add) open_joint_frame(shown, joint_view(shown), shown$title, ...)
    axes <- view_axes(current_view(), 201)
    chosen <- matrix(
      decisions(shown$model, grid_rows(axes[[1]], axes[[2]])), 201,
      byrow = TRUE
    )
    draw_raster(
      axes, chosen, tint(colours),
      zlim = c(0.5, length(colours) + 0.5)
    )
    rows <- spread_indices(length(x$y), 5000)
    draw_points(
      shown$table$values[rows, ],
      strong = TRUE, col = colours[x$y[rows]],
      pch = class_symbols(x$y[rows])
    )
  }
  if (!add) {
    top_legend(
      x$levels,
      col = colours, pch = class_symbols(seq_along(x$levels))
    )
  }
  invisible(x)
}

class_symbols <- function(classes) {
  c(16, 17, 15, 18, 3)[(as.integer(classes) - 1) %% 5 + 1]
}

tint <- function(colours) {
  grDevices::rgb(t(0.82 + 0.18 * grDevices::col2rgb(colours) / 255))
}

#' @returns A list of points `x`, and a matrix `y` of each class's density times
#'   its prior.
#' @noRd
class_curves <- function(shown) {
  view <- joint_view(override(shown, list(range = matrix(shown$range))))
  at <- seq(view[1], view[2], length.out = 801)
  heights <- vapply(shown$model$fits, class_log_density, at, matrix(at))
  list(x = at, y = exp(heights) * rep(shown$model$prior, each = length(at)))
}

draw_class_curves <- function(shown, colours, add, ...) {
  curves <- class_curves(shown)
  at <- curves$x
  if (!add) {
    frame <- list(
      xlim = range(at), ylim = c(0, max(curves$y)), main = shown$title,
      xlab = axis_label(shown), ylab = "Density times prior"
    )
    open_frame(frame, shown$unit, ...)
  }
  runs <- rle(decisions(shown$model, matrix(midpoints(at))))
  ends <- at[cumsum(c(1, runs$lengths))]
  graphics::rect(
    ends[-length(ends)], 0, ends[-1], graphics::par("usr")[4],
    col = tint(colours)[runs$values], border = NA
  )
  graphics::matlines(at, curves$y, col = colours, lty = 1, lwd = 2)
}

#' @export
plot.sandpile_classifier_summary <- function(x, ...) {
  counts <- x$confusion
  at <- seq_len(nrow(counts))
  ends <- range(at) + c(-0.5, 0.5)
  frame <- list(
    xlim = ends, ylim = rev(ends), axes = FALSE, xlab = "Predicted",
    ylab = "True", main = "Cross-validated classes"
  )
  open_frame(frame, NULL, ...)
  across <- col(counts)
  down <- row(counts)
  graphics::rect(
    across - 0.5, down - 0.5, across + 0.5, down + 0.5,
    col = heat_colours()[1 + ceiling(31 * counts / max(counts))],
    border = "white"
  )
  graphics::text(across, down, format_number(counts))
  for (side in 1:2) graphics::axis(side, at, rownames(counts), tick = FALSE)
  invisible(x)
}
