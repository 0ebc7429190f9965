#' Draw any result with ggplot2
#'
#' Every object that sandpile's `plot()` can draw has a method for
#' [ggplot2::autoplot()], whose result takes further layers and themes.
#'
#' @param object Any of sandpile's results.
#' @param ... Must be empty.
#' @param probs A numeric vector: the shares of the mass for contours to hold.
#' @param vars A vector of the names or numbers of the variables to draw.
#' @returns A ggplot.
#' @seealso [geom_kde()]
#' @name sandpile-autoplot
#' @importFrom rlang .data
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' ggplot2::autoplot(fit_histogram(faithful$eruptions))
#' ggplot2::autoplot(fit_kde(faithful)) + ggplot2::theme_minimal()
NULL

#' An empty plot
#' @param ... Arguments for [ggplot2::labs()].
#' @noRd
new_ggplot <- function(...) {
  ggplot2::ggplot() +
    ggplot2::labs(...)
}

#' A layer that maps each column of `data` to the aesthetic of its name
#' @param geom A function, such as [ggplot2::geom_path()].
#' @noRd
column_layer <- function(geom, data, ...) {
  columns <- setdiff(names(data), "panel")
  mapping <- do.call(
    ggplot2::aes, rlang::syms(stats::setNames(columns, columns))
  )
  geom(mapping, data, ...)
}

series_scale <- function(count, aesthetics = "colour") {
  ggplot2::scale_colour_manual(
    values = series_colours(count), aesthetics = aesthetics
  )
}

#' An empty plot of an estimate's heights, narrowed to its bulk as `plot()` is
#' @param at A double vector of the positions to take in.
#' @noRd
estimate_ggplot <- function(fit, at, y = "Density",
                            title = describe(fit)$title) {
  whole <- axis_limits(at, FALSE)
  deciles <- deciles_of(fit)
  view <- if (all(is.finite(deciles))) bulk_view(whole, deciles) else whole
  plot <- new_ggplot(title = title, x = axis_label(fit), y = y)
  if (identical(view, whole)) {
    return(plot)
  }
  plot +
    ggplot2::coord_cartesian(with_unit(view, fit$unit)) +
    ggplot2::labs(caption = describe_beyond(fit, view))
}

curve_layer <- function(curve, unit, ...) {
  data <- new_frame(x = with_unit(curve$x, unit), y = curve$y)
  column_layer(ggplot2::geom_path, data, colour = plot_colours[["line"]], ...)
}

#' @rdname sandpile-autoplot
#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_estimate <- function(object, ...) {
  check_no_dots(...)
  curve <- drawn_curve(object)
  estimate_ggplot(object, curve$x) + curve_layer(curve, object$unit)
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_gaussians <- function(object, ...) {
  at <- drawn_curve(object)$x
  parts <- new_frame(
    x = with_unit(rep(at, object$k), object$unit),
    y = as.vector(exp(component_logs(object, matrix(at)))),
    group = rep(seq_len(object$k), each = length(at))
  )
  grey <- plot_colours[["note"]]
  NextMethod() +
    column_layer(ggplot2::geom_path, parts, linetype = 2, colour = grey)
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_histogram <- function(object, ...) {
  check_no_dots(...)
  bins <- as.data.frame(object)
  bars <- new_frame(
    xmin = bins$left, xmax = bins$right, ymin = 0 * bins$density,
    ymax = bins$density
  )
  border <- bar_border(crowded = nrow(bars) > 150)
  estimate_ggplot(object, as.double(object$breaks)) +
    column_layer(
      ggplot2::geom_rect, bars[bars$ymax > 0, ],
      fill = plot_colours[["fill"]],
      colour = border
    )
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_pmf <- function(object, ...) {
  check_no_dots(...)
  new_ggplot(
    title = describe(object)$title, x = axis_label(object), y = "Probability"
  ) +
    column_layer(
      ggplot2::geom_col, new_frame(x = object$values, y = object$prob),
      fill = plot_colours[["fill"]], colour = plot_colours[["border"]]
    )
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_ecdf <- function(object, ...) {
  check_no_dots(...)
  finite <- object$x[is.finite(object$x)]
  ends <- grDevices::extendrange(axis_limits(finite, FALSE), f = 0.02)
  at <- c(ends[1], unique(finite[spread_indices(length(finite), 4000)]))
  steps <- list(
    x = c(rep(at, each = 2)[-1], ends[2]), y = rep(cdf_at(object, at), each = 2)
  )
  band <- new_frame(
    x = with_unit(c(steps$x, rev(steps$x)), object$unit),
    y = within_bounds(
      c(steps$y - object$epsilon, rev(steps$y) + object$epsilon), 0:1
    )
  )
  estimate_ggplot(object, at, "Share at or below") +
    column_layer(
      ggplot2::geom_polygon, band,
      fill = plot_colours[["line"]], alpha = 0.2
    ) +
    curve_layer(steps, object$unit)
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_region <- function(object, ...) {
  fit <- on_data_axis(object$fit)
  rows <- object$intervals
  probs <- sort(unique(object$probs))
  # Each region adds one layer of shade, so the legend shows their sums.
  keys <- list(fill = vapply(rev(seq_along(probs)), region_shade, ""))
  shades <- ggplot2::scale_fill_manual(
    "Region",
    values = rep(region_shade(1), length(probs)),
    guide = ggplot2::guide_legend(override.aes = keys)
  )
  plot <- ggplot2::autoplot(fit, ...) + ggplot2::labs(title = region_title)
  if (has_filled_bars(fit)) plot$layers[[1]]$aes_params$fill <- "white"
  rows <- rows[order(-rows$prob), ]
  share <- factor(rows$prob, probs, percent_names(probs))
  if (inherits(fit, "sandpile_discrete")) {
    bars <- new_frame(x = rows$lower, y = ddens(rows$lower, fit), fill = share)
    shaded <- column_layer(ggplot2::geom_col, bars, position = "identity")
    return(plot + shaded + shades)
  }
  outline <- outline_of(fit)
  areas <- do.call(rbind, lapply(seq_len(nrow(rows)), function(i) {
    area <- area_between(
      outline, as.double(rows$lower[i]), as.double(rows$upper[i]), fit
    )
    data.frame(
      x = with_unit(area$x, fit$unit), y = area$y, group = i, fill = share[i]
    )
  }))
  plot + column_layer(ggplot2::geom_polygon, areas) + shades
}

criterion_ggplot <- function(criterion) {
  frame <- criterion$frame
  new_ggplot(title = frame$main, x = frame$xlab, y = frame$ylab) +
    curve_layer(criterion, NULL, na.rm = TRUE) +
    ggplot2::geom_vline(
      xintercept = criterion$chosen, linetype = 2,
      colour = plot_colours[["accent"]]
    ) +
    if (identical(frame$log, "x")) ggplot2::scale_x_log10()
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_bernoulli <- function(object, ...) {
  check_no_dots(...)
  criterion_ggplot(bernoulli_criterion(object))
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_bandwidth <- function(object, ...) {
  check_no_dots(...)
  criterion_ggplot(bandwidth_criterion(object))
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_bandwidth_matrix <- autoplot.sandpile_bandwidth

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_bins <- function(object, ...) {
  check_no_dots(...)
  if (is.null(object$criterion)) {
    return(ggplot2::autoplot(object$histogram))
  }
  criterion_ggplot(bins_criterion(object))
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_estimate_summary <- function(object, ...) {
  ggplot2::autoplot(object$fit, ...)
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_joint_summary <- autoplot.sandpile_estimate_summary

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_comparison <- function(object, ...) {
  check_no_dots(...)
  first <- object$fits[[1]]
  if (is_one_distribution(object)) {
    return(ggplot2::autoplot(on_data_axis(first)))
  }
  title <- paste("Estimates of", first$name)
  lines <- do.call(rbind, Map(function(fit, name) {
    label <- factor(name, names(object$fits))
    if (is_joint(fit)) {
      contours <- contour_frame(marginal_of(fit, 1:2), c(0.5, 0.95))
      group <- paste(name, contours$group)
      return(data.frame(contours[c("x", "y")], group, colour = label))
    }
    curve <- drawn_curve(fit)
    data.frame(x = with_unit(curve$x, fit$unit), y = curve$y, colour = label)
  }, object$fits, names(object$fits)))
  plot <- if (is_joint(first)) {
    joint_ggplot(first, title)
  } else {
    estimate_ggplot(first, as.double(lines$x), title = title)
  }
  plot +
    column_layer(ggplot2::geom_path, lines) +
    series_scale(length(object$fits)) +
    ggplot2::labs(colour = NULL)
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_risk <- function(object, ...) {
  check_no_dots(...)
  shown <- risk_lines(object)
  lines <- stats::setNames(shown$lines, c("x", "y", "colour"))
  new_ggplot(
    title = "Risk", x = shown$label, y = "Mean integrated squared error",
    colour = NULL
  ) +
    column_layer(ggplot2::geom_path, lines) +
    column_layer(ggplot2::geom_point, lines) +
    ggplot2::scale_x_log10() + ggplot2::scale_y_log10() +
    series_scale(nlevels(lines$colour))
}

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_sketch <- function(object, ...) {
  ggplot2::autoplot(fit_histogram(object), ...)
}
