# An overview as a sheet with a panel for each column, and as a knitted table.

#' @rdname overview
#' @export
plot.sandpile_overview <- function(x, ...) draw_picture(x, ...)

#' @exportS3Method ggplot2::autoplot
autoplot.sandpile_overview <- function(object, ...) {
  autoplot.sandpile_estimate(object, ...)
}

#' @exportS3Method knitr::knit_print
knit_print.sandpile_overview <- function(x, ...) {
  x <- current_format(x)
  # LaTeX's usual fonts have no block characters.
  blocks <- l10n_info()[["UTF-8"]] && !knitr::is_latex_output()
  cells <- overview_cells(x, blocks)
  # Markdown would close up an empty bin's space.
  if (blocks) cells$histogram <- chartr(" ", "\u2003", cells$histogram)
  if (!blocks || length(cells$histogram) == 0) cells$histogram <- NULL
  knit_table(list2DF(cells), overview_title(x), right = figure_columns(x))
}

#' @export
picture_of.sandpile_overview <- function(object, canvas, ...) {
  caution_unused(
    ...,
    xlim = canvas$x$limits, ylim = canvas$y$limits, log = canvas$x$log,
    add = if (canvas$add) TRUE
  )
  sources <- sources_of(object)
  if (nrow(object) == 0) fail("empty", "This overview has no rows to draw.")
  if (anyNA(sources$part)) {
    fail("argument", c(
      "Some rows of this overview no longer say which column they describe.",
      i = "Filter or sort its rows, but keep its columns as they are."
    ))
  }
  rows <- split(seq_len(nrow(object)), match(sources$column, sources$column))
  if (length(rows) > limits$sheet) {
    caution("limit", c(
      "Drew the first {limits$sheet} of {length(rows)} columns.",
      i = "Subset the overview's rows to see others."
    ))
    rows <- rows[seq_len(limits$sheet)]
  }
  parts <- unique(sources$part)
  groups <- attr(object, "source")$groups[parts]
  fills <- if (is.null(groups)) {
    plot_colours[["faint"]]
  } else {
    grDevices::adjustcolor(series_colours(length(parts)), 0.7)
  }
  panels <- lapply(unname(rows), function(i) {
    shape <- sources$shape[[i[1]]]
    # A group that was filtered out of this column keeps its empty place.
    kept <- replace(parts, !parts %in% sources$part[i], NA)
    panel <- column_panel(shape, kept, fills)
    panel$title <- paste0(
      valid_text(object$column[i[1]]),
      if (is_amount(shape$unit)) paste0(" (", shape$unit$units, ")")
    )
    panel$note <- brief_notes(object[["note"]][i], shape)
    panel
  })
  new_sheet(panels, overview_title(object), groups, fills)
}

is_amount <- function(unit) !is.null(unit$units) && is.null(unit$clock)

#' The gist of a column's notes, and what its panel leaves out
#' @noRd
brief_notes <- function(notes, shape) {
  notes <- gsub(" [(][^()]*(rows?|%)[)]|likely missing-value ", "", notes)
  notes <- as.character(unlist(strsplit(notes, "; ", fixed = TRUE)))
  # Of the groups' notes of one kind, the longest speaks for all.
  kinds <- substr(sub("^[^a-z]*", "", notes), 1, 4)
  kinds <- split(notes, factor(kinds, unique(kinds)))
  notes <- vapply(kinds, function(kind) kind[which.max(nchar(kind))], "")
  omitted <- c(
    if (isTRUE(shape$others > 0)) paste(format_count(shape$others), "more"),
    if (isTRUE(shape$tail > 0)) paste(format_percent(shape$tail), "off axis")
  )
  paste(c(notes, omitted), collapse = "; ")
}

#' @param parts An integer vector: the columns of the shape's counts to draw.
#' @param fills A colour for each.
#' @noRd
column_panel <- function(shape, parts, fills) {
  if (length(shape$bars) == 0) {
    return(sheet_panel(c(0, 1), numeric(), c(0, 1), list()))
  }
  counts_of <- function(counts) {
    counts <- counts[, parts, drop = FALSE]
    replace(counts, is.na(counts), 0)
  }
  bars <- counts_of(shape$bars)
  if (is.null(shape$labels)) {
    histogram_panel(shape, bars, counts_of(shape$spikes), fills)
  } else {
    category_panel(shape$labels, bars, fills)
  }
}

# The share of its row, or of its place on a lattice, that a bar may fill.
bar_fill <- 0.85

#' A bar for each count that is not 0, in its column's colour
#' @param left,right,bottom,top Double vectors, recycled along the `counts`.
#' @noRd
filled_bars <- function(left, right, bottom, top, fills, counts) {
  kept <- function(x) rep_len(x, length(counts))[counts > 0]
  bars_layer(
    kept(left), kept(right), kept(top), kept(bottom),
    col = kept(fills[col(counts)]), border = NA
  )
}

# Categories lie on their side, where their labels have room; groups stack.
category_panel <- function(labels, counts, fills) {
  ends <- counts %*% upper.tri(diag(ncol(counts)), diag = TRUE)
  place <- -as.vector(row(counts))
  bars <- filled_bars(
    ends - counts, ends, place - bar_fill / 2, place + bar_fill / 2,
    grDevices::adjustcolor(fills, 0.7), counts
  )
  limits <- c(0, max(ends, 1))
  names <- list(
    x = rep(0.02 * limits[2], length(labels)), y = -seq_along(labels),
    label = replace(labels, trimws(labels) == "", "(blank)")
  )
  ticks <- unique(round(pretty(limits, 3)))
  sheet_panel(
    limits, stats::setNames(ticks, format_number(ticks)),
    -c(length(labels) + 0.5, 0.5), list(bars, new_layer("text", names))
  )
}

histogram_panel <- function(shape, counts, spikes, fills) {
  edges <- shape$edges
  apart <- length(edges) == 2 || diff(edges[1:2]) < 1.01 * shape$step
  spike_values <- shape$spike_values
  if (length(edges) > 2 && is_drawable(edges)) {
    ticks <- value_ticks(shape)
  } else {
    # The bins are numbered, and one label says where they are.
    middle <- midpoints(range(edges))
    ticks <- (length(edges) + 1) / 2
    names(ticks) <- format_values(middle, shape$unit)
    spike_values <- findInterval(spike_values, edges, all.inside = TRUE) + 0.5
    edges <- as.double(seq_along(edges))
  }
  inset <- if (apart) diff(edges) * (1 - bar_fill) / 2 else 0
  floors <- -seq_len(ncol(counts))
  # A spike is cut off at the top of its row, so that the bars keep their shape.
  tallest <- apply(counts, 2, max)
  scale <- bar_fill / pmax(tallest, 1)
  group <- as.vector(col(counts))
  bars <- filled_bars(
    edges[-length(edges)] + inset, edges[-1] - inset, floors[group],
    floors[group] + counts * scale[group], fills, counts
  )
  group <- col(spikes)[spikes > 0]
  at <- spike_values[row(spikes)[spikes > 0]]
  tips <- floors[group] + pmin(spikes[spikes > 0] * scale[group], 0.97)
  masses <- if (length(at) > 0) {
    new_layer(
      "segments", list(x = at, y = floors[group], xend = at, yend = tips),
      col = if (length(fills) > 1) "black" else plot_colours[["accent"]],
      lwd = 2.5, lend = 1
    )
  }
  sheet_panel(range(edges), ticks, c(min(floors), 0), list(bars, masses))
}

# Neither renderer can draw an axis whose ends agree to many digits, or lie near
# the limits of a double.
is_drawable <- function(edges) {
  size <- max(abs(edges))
  size < limits$magnitude &&
    diff(range(edges)) > max(1e-11 * size, 1 / limits$magnitude)
}

#' A few round values along a column's axis, named by their labels
#' @noRd
value_ticks <- function(shape) {
  ends <- range(shape$edges)
  unit <- shape$unit
  if (is_on_clock(ends, unit) && diff(ends) <= seconds_in[["days"]]) {
    ticks <- pretty(.POSIXct(ends, "UTC"), 3)
    clock <- if (any(as.double(ticks) %% 60 != 0)) "%T" else "%R"
    return(stats::setNames(as.double(ticks), format(ticks, clock)))
  }
  if (is_on_calendar(ends, unit)) {
    ticks <- pretty(with_unit(ends, unit), 3)
    return(stats::setNames(as.double(ticks), attr(ticks, "labels")))
  }
  ticks <- pretty(ends, 4)
  if (shape$step >= 1) ticks <- ticks[ticks == round(ticks)]
  if (!is_on_clock(ends, unit)) unit <- NULL
  stats::setNames(ticks, format_values(ticks, unit, digits_to_differ(ticks)))
}
