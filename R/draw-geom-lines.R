# Curves with nothing beneath them. One grob for all the groups takes a tenth of
# the time of ggplot2's ribbon for each.

#' Are there several such curves, each unbroken and drawn with one pen?
#' @inheritParams draw_marks
#' @noRd
is_bare_lines <- function(data, pen) {
  shaded <- is_barred(data) || is_in_rows(data) || !is.null(data[["lower"]]) ||
    !all(is.na(data$fill))
  if (shaded || (pen$outline %||% "upper") != "upper") {
    return(FALSE)
  }
  firsts <- match(data$group, data$group)
  any(firsts > 1) && !anyNA(c(data$x, data$ymin, data$ymax)) &&
    all(vapply(data[c("colour", "linewidth", "linetype")], follows, NA, firsts))
}

draw_lines <- function(data, pen) {
  if (nrow(data) == 0) {
    return(grid::nullGrob())
  }
  points <- new_frame(x = data$x, y = data$ymax, group = data$group)
  points <- frame_rows(points, order(points$group, points$x))
  points <- ggplot2::coord_munch(
    pen$coord, ggplot2::flip_data(points, pen$upright), pen$panel_params
  )
  runs <- rle(points$group)
  looks <- frame_rows(data, match(runs$values, data$group))
  grid::polylineGrob(
    points$x, points$y,
    id.lengths = runs$lengths, default.units = "native",
    gp = grid::gpar(
      col = looks$colour, lwd = looks$linewidth * ggplot2::.pt,
      lty = looks$linetype, lineend = pen$lineend, linejoin = pen$linejoin,
      linemitre = pen$linemitre
    )
  )
}
