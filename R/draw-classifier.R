#' Plot a classifier's decision regions
#'
#' Shades each part of the plane by the class that it would be given, under the
#' data. With one variable, it draws each class's density times its prior. With
#' more than two, the others are integrated out of each class's fitted density.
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
  draw_picture(x, ..., vars = vars, add = add)
}

# How strongly a class's colour shades its region.
region_tint <- 0.18

#' @export
picture_of.sandpile_classifier <- function(object, canvas, ..., vars = NULL) {
  caution_unused(...)
  shown <- classifier_view(object, vars)
  if (length(shown$names) == 1) {
    return(class_curves(object, shown, canvas))
  }
  classes <- seq_along(object$levels)
  colours <- series_colours(length(classes))
  panel <- plane_panel(shown, canvas, joint_view(shown), shown$title)
  decide <- at_each_point(function(points) decisions(shown$model, points))
  regions <- new_layer(
    "image", on_grid(panel, decide, 201),
    col = colours, alpha = region_tint, zlim = range(classes) + c(-0.5, 0.5),
    takes = classes
  )
  rows <- spread_indices(length(object$y), most_dots / 2)
  values <- shown$table$values
  panel$layers <- c(list(regions), lapply(classes, function(k) {
    own <- rows[as.integer(object$y[rows]) == k]
    new_layer(
      "points", list(x = values[own, 1], y = values[own, 2]),
      col = colours[k], pch = c(16, 17, 15, 18, 3)[(k - 1) %% 5 + 1],
      cex = 0.9 * crowding(length(rows)), key = object$levels[k],
      heading = object$response, takes = k
    )
  }))
  new_picture(panel)
}

#' Each class's density times its prior, over the stretches that it wins
#' @param shown A result of `classifier_view()`.
#' @noRd
class_curves <- function(fit, shown, canvas) {
  view <- joint_view(override(shown, list(range = matrix(shown$range))))
  at <- seq(view[1], view[2], length.out = 801)
  heights <- Map(function(class, prior) {
    prior * exp(class_log_density(class, matrix(at)))
  }, shown$model$fits, shown$model$prior)
  y <- height_axis(canvas, unlist(heights), NULL, "Density times prior")
  runs <- rle(decisions(shown$model, matrix(midpoints(at))))
  ends <- at[cumsum(c(1, runs$lengths))]
  won <- which(!is.na(runs$values))
  stretches <- bars_layer(
    ends[won], ends[won + 1], rep(along(y, 1), length(won)),
    col = series_colours(length(fit$levels))[runs$values[won]], border = NA,
    alpha = region_tint, takes = runs$values[won]
  )
  curves <- series_layers(list(at), heights, fit$levels, heading = fit$response)
  x <- new_axis(canvas$x, at, shown$name, shown$unit)
  new_picture(new_panel(x, y, c(list(stretches), curves), shown$title))
}

#' @export
picture_of.sandpile_classifier_summary <- function(object, canvas, ...) {
  caution_unused(...)
  counts <- object$confusion
  x <- as.vector(col(counts))
  y <- nrow(counts) + 1 - as.vector(row(counts))
  cells <- list(
    xmin = x - 0.5, xmax = x + 0.5, ymin = y - 0.5, ymax = y + 0.5,
    z = as.vector(counts)
  )
  # Only the paler half of the shades, on which black figures can be read.
  pale <- heat_colours()[1:32]
  figures <- list(x = x, y = y, label = format_number(cells$z))
  ends <- c(0, max(counts))
  layers <- list(
    new_layer("cells", cells, col = pale, zlim = ends, border = "white"),
    new_layer("text", figures, cex = 1)
  )
  new_picture(new_panel(
    category_axis(canvas$x, rownames(counts), "Predicted"),
    category_axis(canvas$y, rev(rownames(counts)), "True"), layers,
    "Cross-validated classes"
  ))
}
