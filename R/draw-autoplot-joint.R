# autoplot() in several dimensions: see autoplot.R.

joint_ggplot <- function(x, title) {
  new_ggplot(title = title, x = x$names[1], y = x$names[2])
}

#' Two columns of numbers as `x` and `y`, with a table's units
#' @noRd
xy_frame <- function(values, table) {
  stats::setNames(as_table_frame(values, table), c("x", "y"))
}

contour_frame <- function(fit, probs,
                          lines = joint_region(fit, probs)$contours) {
  probs <- sort(unique(probs))
  frame <- xy_frame(cbind(lines$x, lines$y), fit$table)
  cbind(
    frame,
    group = lines$piece,
    colour = factor(lines$prob, probs, percent_names(probs))
  )
}

some_points <- function(table) {
  xy_frame(
    table$values[spread_indices(nrow(table$values), 5000), , drop = FALSE],
    table
  )
}

point_layer <- function(points) {
  column_layer(
    ggplot2::geom_point, points,
    colour = plot_colours[["note"]], alpha = 0.4,
    size = 0.6
  )
}

contour_scale <- function(count) {
  ggplot2::scale_colour_manual(
    "Holds",
    values = grDevices::hcl.colors(count + 2, "Blues 3")[seq_len(count)]
  )
}

#' @rdname sandpile-autoplot
#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_joint <- function(object, ...,
                                    probs = c(0.25, 0.5, 0.75, 0.95),
                                    vars = NULL) {
  check_no_dots(...)
  probs <- check_shares(probs, "probs")
  columns <- check_vars(vars %||% utils::head(object$names, 4), object$names)
  fit <- marginal_of(object, columns)
  if (length(columns) == 1) {
    return(ggplot2::autoplot(fit))
  }
  if (length(columns) > 2) {
    return(pairs_ggplot(fit, probs))
  }
  plot <- joint_ggplot(fit, describe(fit)$title)
  if (inherits(fit, "sandpile_joint_histogram")) {
    cells <- cbind(
      xy_frame(cell_edges(fit, 0), fit$table),
      xy_frame(cell_edges(fit, 1), fit$table), fit$density
    )
    names(cells) <- c("xmin", "ymin", "xmax", "ymax", "fill")
    heat <- heat_colours()[-(1:8)]
    fill <- ggplot2::scale_fill_gradientn("Density", colours = heat)
    return(plot + column_layer(ggplot2::geom_rect, cells) + fill)
  }
  view <- xy_frame(joint_view(fit), fit$table)
  plot +
    point_layer(some_points(fit$table)) +
    column_layer(ggplot2::geom_path, contour_frame(fit, probs)) +
    contour_scale(length(probs)) + ggplot2::coord_cartesian(view$x, view$y)
}

pairs_ggplot <- function(fit, probs) {
  check_count(length(fit$names), "length(vars)", most = limits$panels)
  pairs <- utils::combn(length(fit$names), 2, simplify = FALSE)
  in_each_panel <- function(frame_of) {
    do.call(rbind, lapply(pairs, function(pair) {
      frame <- frame_of(marginal_of(fit, pair))
      frame[c("x", "y")] <- lapply(frame[c("x", "y")], as.double)
      panel <- paste(fit$names[rev(pair)], collapse = " against ")
      cbind(frame, panel = factor(panel))
    }))
  }
  contours <- in_each_panel(function(part) contour_frame(part, probs))
  new_ggplot(title = describe(fit)$title, x = NULL, y = NULL) +
    point_layer(in_each_panel(function(part) some_points(part$table))) +
    column_layer(ggplot2::geom_path, contours) +
    contour_scale(length(probs)) + ggplot2::facet_wrap(~panel, scales = "free")
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_joint_region <- function(object, ...) {
  check_no_dots(...)
  lines <- contour_frame(
    object$fit, object$probs, object$contours %||% fail_undrawable_region()
  )
  areas <- data.frame(
    lines[c("x", "y")],
    subgroup = lines$group,
    group = -as.integer(lines$colour), fill = lines$colour
  )
  shades <- vapply(rev(seq_len(nlevels(areas$fill))), region_shade, "")
  joint_ggplot(object$fit, region_title) +
    column_layer(ggplot2::geom_polygon, areas) +
    point_layer(some_points(object$fit$table)) +
    ggplot2::scale_fill_manual("Region", values = shades)
}

#' @rdname sandpile-autoplot
#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_classifier <- function(object, ..., vars = NULL) {
  check_no_dots(...)
  shown <- classifier_view(object, vars)
  classes <- function(numbers) factor(object$levels[numbers], object$levels)
  style <- list(
    series_scale(length(object$levels), c("colour", "fill")),
    ggplot2::labs(colour = object$response, fill = object$response)
  )
  if (length(shown$names) == 1) {
    curves <- class_curves(shown)
    lines <- new_frame(
      x = with_unit(rep(curves$x, ncol(curves$y)), shown$unit),
      y = as.vector(curves$y), colour = classes(col(curves$y))
    )
    plot <- new_ggplot(
      title = shown$title, x = axis_label(shown), y = "Density times prior"
    )
    return(plot + column_layer(ggplot2::geom_path, lines) + style)
  }
  axes <- view_axes(joint_view(shown))
  points <- grid_rows(axes[[1]], axes[[2]])
  cells <- cbind(
    xy_frame(points, shown$table),
    fill = classes(decisions(shown$model, points))
  )
  data <- cbind(
    some_points(shown$table),
    colour = object$y[spread_indices(length(object$y), 5000)]
  )
  joint_ggplot(shown, shown$title) +
    column_layer(ggplot2::geom_raster, stats::na.omit(cells), alpha = 0.2) +
    column_layer(ggplot2::geom_point, data) + style
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_classifier_summary <- function(object, ...) {
  check_no_dots(...)
  cells <- as.data.frame(object)
  at <- new_frame(
    x = cells$predicted, y = factor(cells$true, rev(levels(cells$true)))
  )
  tiles <- cbind(at, fill = cells$count)
  labels <- cbind(at, label = format_number(cells$count))
  new_ggplot(title = "Cross-validated classes", x = "Predicted", y = "True") +
    column_layer(ggplot2::geom_tile, tiles, show.legend = FALSE) +
    column_layer(ggplot2::geom_text, labels) +
    ggplot2::scale_fill_gradientn(colours = heat_colours()[1:32])
}
