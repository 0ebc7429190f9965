# Highest-density regions in one dimension, shaded under their estimate.

#' @rdname density_region
#' @export
plot.sandpile_region <- function(x, ..., add = FALSE) {
  fit <- on_data_axis(x$fit)
  if (!check_flag(add, "add")) {
    defaults <- list(fit, main = region_title)
    if (has_filled_bars(fit)) defaults$col <- "white"
    do.call(plot, override(defaults, list(...)), quote = TRUE)
  }
  probs <- sort(unique(x$probs), decreasing = TRUE)
  outline <- outline_of(fit)
  for (prob in probs) {
    rows <- x$intervals[x$intervals$prob == prob, ]
    lower <- points_for(fit, rows$lower, "lower")
    upper <- points_for(fit, rows$upper, "upper")
    if (inherits(fit, "sandpile_discrete")) {
      half <- bar_half_width(fit)
      draw_bars(
        lower - half, upper + half, density_at(fit, lower),
        col = region_shade(1)
      )
    } else {
      for (area in Map(area_between, list(outline), lower, upper, list(fit))) {
        graphics::polygon(
          area$x, pmax(area$y, baseline()),
          col = region_shade(1), border = NA
        )
      }
    }
  }
  region_legend(probs)
  invisible(x)
}

region_title <- "Highest-density regions"

# Their fill would change the shading's colour.
has_filled_bars <- function(fit) {
  inherits(fit, c("sandpile_histogram", "sandpile_discrete"))
}

#' The polygon under an estimate, from `lower` to `upper`
#' @noRd
area_between <- function(outline, lower, upper, fit) {
  between <- outline$x >= lower & outline$x <= upper
  heights <- density_at(fit, c(lower, upper))
  list(
    x = c(lower, lower, outline$x[between], upper, upper),
    y = c(0, heights[1], outline$y[between], heights[2], 0)
  )
}

region_shade <- function(layers) {
  grDevices::adjustcolor(plot_colours[["accent"]], 1 - 0.72^layers)
}

region_legend <- function(probs) {
  probs <- sort(unique(probs))
  shades <- vapply(rev(seq_along(probs)), region_shade, "")
  top_legend(percent_names(probs), fill = shades, border = NA)
}

#' @export
plot.sandpile_joint_region <- function(x, ..., add = FALSE) {
  if (is.null(x$contours)) fail_undrawable_region()
  if (!check_flag(add, "add")) {
    open_joint_frame(x$fit, joint_view(x$fit), region_title, ...)
  }
  for (prob in unique(x$contours$prob)) {
    rows <- x$contours[x$contours$prob == prob, ]
    apart <- function(values) {
      utils::head(unlist(lapply(split(values, rows$piece), c, NA)), -1)
    }
    graphics::polypath(
      apart(rows$x), apart(rows$y),
      col = region_shade(1), border = NA,
      rule = "evenodd"
    )
  }
  if (!add) draw_points(x$fit$table$values)
  region_legend(x$probs)
  invisible(x)
}

fail_undrawable_region <- function() {
  fail("verb", c(
    "A region in more than two dimensions cannot be drawn.",
    i = "Take two variables with {.fn marginal}."
  ))
}
