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
