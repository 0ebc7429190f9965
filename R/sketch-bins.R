# Histograms from a sketch.

#' Move the edges that a rule chose onto those of the sketch's cells
#' @param chosen A result of `choose_bins()`.
#' @noRd
snap_bins <- function(chosen, sample, request) {
  placing <- c("edges", "width", "origin", "range", "pretty")
  given <- any(placing %in% names(request)) || request$rule %in% calendar_units
  if (!is_coarse(sample) || given) {
    return(chosen)
  }
  step <- sample$sketch$width
  ends <- step * (floor(sample$range / step) + 0:1)
  inner <- chosen$edges[-c(1, length(chosen$edges))]
  if (is.na(common_width(chosen$edges))) {
    chosen$edges <- unique(
      c(ends[1], within_bounds(step * round(inner / step), ends), ends[2])
    )
    chosen$width <- common_width(chosen$edges)
    return(chosen)
  }
  counted <- !is.null(request$bins) ||
    request$rule %in% c("sqrt", "sturges", "rice", "doane")
  bins <- length(inner) + 1
  width <- step * if (counted) {
    ceiling(diff(ends) / step / bins)
  } else {
    max(round(chosen$width / step), 1)
  }
  if (abs(width / chosen$width - 1) > 0.1) {
    note <- paste0(
      "The sketch's cells made the bins ", format_number(width), " wide, not ",
      format_number(chosen$width), "."
    )
    caution("sketch", c("{note}", i = more_cells))
    chosen$notes[["sketch"]] <- note
  }
  if (!counted) bins <- ceiling(diff(ends) / width)
  chosen$edges <- ends[1] + width * 0:bins
  chosen$width <- width
  chosen
}

#' The weight below, in and above the bins, with a split cell shared by length
#' @returns A double vector with the attribute `error_bound`.
#' @noRd
sketch_bin_weights <- function(sample, edges, closed) {
  cells <- sample$sketch
  weights <- cells$weights
  if (cells$sampled) weights <- weights / sum(weights) * count_in(sample)
  cuts <- cpp_cuts(edges, closed)
  whole <- findInterval(cuts, cells$hi, left.open = TRUE)
  i <- pmin(whole + 1, length(weights))
  split <- whole < length(weights) & cells$lo[i] < cuts
  part <- ifelse(
    split, weights[i] * (cuts - cells$lo[i]) / (cells$hi[i] - cells$lo[i]), 0
  )
  if (!cells$sampled) part <- round(part)
  doubt <- ifelse(split, pmax(part, weights[i] - part), 0)
  below <- c(0, cumsum(weights))[whole + 1] + part
  structure(
    pmax(diff(c(0, below, max(below, cumsum(weights)))), 0),
    error_bound = max(2 * midpoints(doubt))
  )
}

#' @returns A note of the bound on a histogram's counts, or `NULL` if it is 0.
#' @noRd
sketch_count_note <- function(bound, counts) {
  if (!isTRUE(bound > 0)) {
    return(NULL)
  }
  note <- paste0(
    "These edges split the sketch's cells, so a count may be out by ",
    format_count(ceiling(bound)), "."
  )
  if (bound > 0.01 * max(counts)) {
    caution(
      "sketch", c("{note}", i = "Let a rule choose the edges.", i = more_cells)
    )
  }
  c(split_cells = note)
}
