# Groups in rows: ridges and violins.

#' The height of the tallest shape, in rows
#' @param overlaps A flag: may it reach into the rows above? Curves may, and the
#'   more so the thinner the rows; bars would hide one another.
#' @noRd
row_reach <- function(count, overlaps) {
  if (overlaps) within_bounds(count / 15, c(1.4, 2.5)) else 0.9
}

#' @param mirrored A flag: violins, rather than ridges?
#' @noRd
shapes_in_rows <- function(shapes, groups, canvas, mirrored, ...) {
  caution_unused(...)
  if (isTRUE(canvas$y$log)) {
    fail("argument", c(
      "The vertical axis lists the groups, so it cannot be logarithmic.",
      i = "Use {.code log = \"x\"} for the values."
    ))
  }
  rows <- rev(seq_along(groups$fits))
  smooth <- !is.null(shapes[["x"]]) && is.null(shapes$steps)
  reach <- row_reach(length(rows), smooth && !mirrored)
  capped <- capped_heights(shapes)
  peaks <- pmax(peaks_of(capped), .Machine$double.xmin)
  uneven <- is_uneven(shapes)
  heights <- times_each(capped, reach / if (uneven) peaks else max(peaks))
  drop <- if (mirrored) 0.5 else 0
  layers <- lapply(seq_along(rows), function(i) {
    lower <- rows[i] - drop * heights[, i]
    shown <- if (is.null(shapes[["x"]])) TRUE else is_visible(heights[, i])
    shape_layer(shapes, groups, i, lower, lower + heights[, i], shown = shown)
  })
  spikes <- row_spikes(shapes$spikes, rows, drop)
  top <- max(rows + (1 - drop) * peaks_of(heights), gather_data(spikes, "yend"))
  y <- new_axis(
    canvas$y, c(0.7 - drop / 2, top + 0.1), groups$heading,
    ticks = stats::setNames(seq_along(rows), rev(groups$labels))
  )
  layers <- c(
    if (!canvas$add) list(floor_layer(rows, shapes$axis)), layers,
    spikes, if (mirrored) quartile_layers(groups$fits, rows)
  )
  notes <- c(
    if (uneven) "Each is scaled to its own peak",
    if (any(capped < shapes$heights)) "Peaks at an edge are cut off",
    if (length(spikes) > 0) "A spike is a point mass: a full row is 100%"
  )
  panel <- new_panel(shapes$axis, y, layers, note = notes, foot = shapes$foot)
  new_picture(panel)
}

floor_layer <- function(rows, axis) {
  ends <- lapply(along(axis), rep, length(rows))
  data <- list(x = ends[[1]], y = rows, xend = ends[[2]], yend = rows)
  new_layer("segments", data, col = "grey85", lwd = 0.6)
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
