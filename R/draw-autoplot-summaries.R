# autoplot() for the numerical summaries: see autoplot.R.

in_order <- function(labels) {
  labels <- make.unique(labels, " ")
  factor(labels, labels)
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_box <- function(object, ...) {
  check_no_dots(...)
  groups <- in_order(object$names)
  boxes <- lapply(c(
    ymin = 1, lower = 2, middle = 3, upper = 4, ymax = 5
  ), function(row) {
    with_unit(as.double(object$stats[row, ]), object$unit)
  })
  boxes <- data.frame(x = groups, boxes)[object$n > 0, ]
  new_ggplot(x = object$by_name, y = axis_label(object)) +
    column_layer(
      ggplot2::geom_boxplot, boxes,
      stat = "identity", fill = plot_colours[["fill"]]
    ) +
    column_layer(
      ggplot2::geom_point,
      unique(new_frame(x = groups[object$group], y = object$out)),
      shape = 1
    )
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_summary <- function(object, ...) {
  check_no_dots(...)
  y <- in_order(sample_labels(object$variable, object[["group"]]))
  span <- function(from, to, ...) {
    column_layer(
      ggplot2::geom_segment, new_frame(x = from, xend = to, y = y, yend = y),
      colour = plot_colours[["line"]], ...
    )
  }
  mark <- function(x, ...) {
    column_layer(ggplot2::geom_point, new_frame(x = x, y = y), size = 2.5, ...)
  }
  new_ggplot(title = "Summary", caption = summary_key, x = NULL, y = NULL) +
    span(object$min, object$max) + span(object$q1, object$q3, linewidth = 3) +
    mark(object$median, shape = 21, fill = "white") +
    mark(object$mean, shape = 4, colour = plot_colours[["accent"]])
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_stem <- function(object, ...) {
  check_no_dots(...)
  lines <- stem_lines(object, 60)
  text <- data.frame(x = 0, y = -seq_along(lines), label = lines)
  new_ggplot(
    title = paste("Stem-and-leaf display of", object$name),
    caption = stem_key(object)
  ) +
    column_layer(ggplot2::geom_text, text, hjust = 0, family = "mono") +
    ggplot2::xlim(0, 1) +
    ggplot2::theme_void()
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_screened <- function(object, ...) {
  check_no_dots(...)
  lost <- shares_lost(object$report)
  bars <- new_frame(
    x = in_order(as.character(object$report$group))[col(lost)],
    y = 100 * as.vector(lost),
    fill = in_order(rownames(lost))[row(lost)]
  )
  new_ggplot(
    title = paste("Screening of", object$name), x = NULL,
    y = "Values lost (%)", fill = NULL
  ) +
    column_layer(ggplot2::geom_col, bars) + series_scale(nrow(lost), "fill")
}
