# The five ways to lay out the shapes of groups in one dimension.

density_groups <- function(groups, canvas, type, ..., freq = FALSE) {
  shapes <- density_shapes(groups, canvas, check_flag(freq, "freq"))
  # Steps that cross are harder to follow than curves.
  most <- if (is.null(shapes$steps)) most_overlaid else 2
  few <- length(groups$fits) <= most && !is_uneven(shapes)
  type <- type %||% if (few) "overlay" else "ridges"
  lay_out <- switch(type,
    overlay = ,
    panels = framed_densities,
    stack = stacked_shapes,
    shapes_in_rows
  )
  lay_out(shapes, groups, canvas, type, ...)
}

# More bars than this, side by side, are too thin to match with a legend.
most_dodged <- 60

mass_groups <- function(groups, canvas, type, ..., freq = FALSE) {
  shapes <- mass_shapes(groups, canvas, check_flag(freq, "freq"))
  few <- length(groups$fits) <= 8 && length(shapes$heights) <= most_dodged
  type <- type %||% if (few) "overlay" else "ridges"
  if (!is.null(names(shapes$axis$ticks))) {
    check_group_type(type, "categories", setdiff(group_types, "violin"))
  }
  lay_out <- switch(type,
    overlay = ,
    panels = framed_masses,
    stack = stacked_shapes,
    shapes_in_rows
  )
  lay_out(shapes, groups, canvas, type, ...)
}

framed_densities <- function(shapes, groups, canvas, type, ..., truth = NULL,
                             rug = FALSE) {
  caution_unused(..., truth = if (!is.null(shapes$counted)) truth)
  fits <- groups$fits
  known <- if (is.null(shapes$counted)) {
    truth_layer(truth, fits[[1]], shapes$axis, identity)
  }
  y <- shapes_axis(shapes, canvas, known = known)
  few <- length(fits) <= most_overlaid
  tinted <- !canvas$add && (few || type == "panels")
  layers <- lapply(seq_along(fits), function(i) {
    heights <- shapes$heights[, i]
    own <- list(
      curve_layer(shapes$x, heights, lwd = if (few) 2 else 1.2),
      if (tinted) {
        area <- list(x = shapes$x, ymin = 0 * heights, ymax = heights)
        ink <- plot_colours[["line"]]
        new_layer("ribbon", area, col = ink, alpha = 0.15, border = NA)
      },
      if (check_flag(rug, "rug")) rug_layer(fits[[i]], shapes$axis),
      group_spikes(shapes$spikes[[i]], col = plot_colours[["accent"]])
    )
    lapply(Filter(length, own), override, list(takes = TRUE))
  })
  frame <- new_panel(
    shapes$axis, y$axis, list(known),
    note = y$note, foot = shapes$foot
  )
  overlay_or_panels(groups, frame, layers, type, canvas)
}

#' @param masses A result of `point_masses_of()`, which may be `NULL`.
#' @noRd
group_spikes <- function(masses, ...) {
  if (length(masses$x) > 0) {
    spikes_layer(masses$x, mass_probabilities(masses), lwd = 2, lend = 1, ...)
  }
}

framed_masses <- function(shapes, groups, canvas, type, ...) {
  caution_unused(...)
  count <- length(groups$fits)
  slots <- if (type == "panels") 1 else count
  width <- (shapes$xmax - shapes$xmin) / slots
  layers <- lapply(seq_len(count), function(i) {
    left <- shapes$xmin + (min(i, slots) - 1) * width
    list(bars_layer(
      left, left + width, shapes$heights[, i],
      border = if (slots > 1) NA, crowded = count * length(left) > most_bordered,
      takes = TRUE
    ))
  })
  frame <- new_panel(shapes$axis, shapes_axis(shapes, canvas)$axis, list())
  overlay_or_panels(groups, frame, layers, type, canvas)
}

# The first group is on top, as it is in the legend.
stacked_shapes <- function(shapes, groups, canvas, type, ...) {
  caution_unused(...)
  count <- length(groups$fits)
  shapes$heights <- times_each(shapes$heights, shapes$stacking)
  from_here_down <- lower.tri(diag(count), diag = TRUE)
  tops <- cbind(shapes$heights %*% from_here_down, 0)
  layers <- lapply(seq_len(count), function(i) {
    layer <- shape_layer(
      shapes, groups, i, tops[, i + 1], tops[, i],
      key = groups$labels[i], heading = groups$heading, alpha = 0.8
    )
    # A border would draw a group's colour where it has nothing.
    layer$style$border <- NA
    layer
  })
  y <- shapes_axis(shapes, canvas, function(heights) max(rowSums(heights)))
  pooled <- if (!is.null(shapes[["x"]])) {
    list(curve_layer(shapes$x, tops[, 1], "grey20", 1))
  }
  panel <- new_panel(
    shapes$axis, y$axis, c(layers, pooled, stacked_spikes(shapes, groups)),
    note = y$note, foot = shapes$foot
  )
  new_picture(with_second_axis(panel, canvas))
}

# Each spike reaches the sum of its own and those below, which are drawn over it.
stacked_spikes <- function(shapes, groups) {
  at <- sort(unique(gather(shapes$spikes, "x")))
  below <- 0 * at
  layers <- list()
  for (i in rev(which(lengths(lapply(shapes$spikes, `[[`, "x")) > 0))) {
    own <- match(shapes$spikes[[i]]$x, at)
    below[own] <- below[own] +
      shapes$stacking[i] * mass_probabilities(shapes$spikes[[i]])
    ink <- groups$colours[i]
    layer <- spikes_layer(at[own], below[own], col = ink, lwd = 3, lend = 1)
    layers <- c(list(replace(layer, "takes", i)), layers)
  }
  layers
}

#' The height of the tallest shape, in rows
#' @param overlaps A flag: may it reach into the rows above? Curves may, and the
#'   more so the thinner the rows; bars would hide one another.
#' @noRd
row_reach <- function(count, overlaps) {
  if (overlaps) within_bounds(count / 15, c(1.4, 2.5)) else 0.9
}

shapes_in_rows <- function(shapes, groups, canvas, type, ...) {
  caution_unused(...)
  if (isTRUE(canvas$y$log)) {
    fail("argument", c(
      "The vertical axis lists the groups, so it cannot be logarithmic.",
      i = "Use {.code log = \"x\"} for the values."
    ))
  }
  rows <- rev(seq_along(groups$fits))
  mirrored <- type == "violin"
  smooth <- !is.null(shapes[["x"]]) && is.null(shapes$steps)
  reach <- row_reach(length(rows), smooth && !mirrored)
  peaks <- pmax(peaks_of(shapes$heights), .Machine$double.xmin)
  uneven <- is_uneven(shapes)
  heights <- times_each(shapes$heights, reach / if (uneven) peaks else max(peaks))
  drop <- if (mirrored) 0.5 else 0
  layers <- lapply(seq_along(rows), function(i) {
    lower <- rows[i] - drop * heights[, i]
    shown <- if (is.null(shapes[["x"]])) TRUE else is_visible(heights[, i])
    shape_layer(shapes, groups, i, lower, lower + heights[, i], shown = shown)
  })
  ends <- range(along(shapes$axis))
  floors <- list(x = ends[1] + 0 * rows, y = rows, xend = ends[2] + 0 * rows, yend = rows)
  spikes <- row_spikes(shapes$spikes, rows, drop)
  top <- max(rows + (1 - drop) * peaks_of(heights), gather_data(spikes, "yend"))
  notes <- c(
    if (uneven) "Each is scaled to its own peak",
    if (length(spikes) > 0) "A spike is a point mass: a full row is 100%"
  )
  new_picture(new_panel(
    shapes$axis,
    new_axis(
      canvas$y, c(0.7 - drop / 2, top + 0.1), groups$heading,
      ticks = stats::setNames(seq_along(rows), rev(groups$labels))
    ),
    c(
      if (!canvas$add) list(new_layer("segments", floors, col = "grey85", lwd = 0.6)),
      layers, if (mirrored) quartile_layers(groups$fits, rows), spikes
    ),
    note = notes, foot = shapes$foot
  ))
}

# From where a curve first has a thousandth of its height to where it last has.
is_visible <- function(heights) {
  seen <- range(which(heights >= 1e-3 * max(heights))) + c(-1, 1)
  seq_along(heights) >= seen[1] & seq_along(heights) <= seen[2]
}

#' @param masses A list of each group's `spikes_of()`.
#' @param drop A number: the share of a spike that hangs below its row.
#' @noRd
row_spikes <- function(masses, rows, drop) {
  at <- lapply(masses, `[[`, "x")
  if (sum(lengths(at)) == 0) {
    return(NULL)
  }
  prob <- unlist(lapply(masses, mass_probabilities))
  foot <- rep(rows, lengths(at)) - drop * prob
  data <- list(x = unlist(at), y = foot, xend = unlist(at), yend = foot + prob)
  list(new_layer("segments", data, col = "black", lwd = 3, lend = 1))
}

# A bar between each estimate's quartiles, and a dot at its median.
quartile_layers <- function(fits, rows) {
  at <- vapply(fits, quantile_at, numeric(3), 1:3 / 4)
  size <- row_mark_size(length(rows))
  list(
    new_layer(
      "segments", list(x = at[1, ], y = rows, xend = at[3, ], yend = rows),
      col = "grey20", lwd = 3 * size, lend = 1
    ),
    new_layer(
      "points", list(x = at[2, ], y = rows),
      pch = 21, col = "grey20", bg = "white", cex = size
    )
  )
}
