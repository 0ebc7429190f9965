#' @param chosen A result of `choose_bins()`.
#' @noRd
new_histogram <- function(sample, chosen) {
  edges <- chosen$edges
  count <- if (on_circle(sample)) count_sector_bins else count_bins
  counted <- count(sample, edges, chosen$closed)
  fields <- list(
    breaks = with_unit(edges, sample$unit),
    counts = counted$counts,
    density = counted$counts / sum(counted$counts) / diff(edges),
    mids = with_unit(midpoints(edges), sample$unit)
  )
  new_object(
    c(fields, binned_fields(sample, chosen, counted)),
    c(
      if (on_circle(sample)) "sandpile_sectors", "sandpile_histogram",
      "sandpile_steps", "sandpile_piecewise", "sandpile_estimate"
    )
  )
}

# With fewer rows the second pass is cheap; with more bins, the counts of all
# the blocks would not be.
early_counting <- list(fewest_rows = 1e5, most_edges = 1024)

#' A scan that also counts, where the edges are known before the data are read
#' @inheritParams fit_histogram
#' @returns A `scan` for `new_sample()`, or `NULL`. `count_bins()` takes its
#'   counts if the edges turn out to be these.
#' @noRd
counting_scan <- function(x, breaks, closed) {
  long <- !missing(x) && is.vector(x, "numeric") &&
    length(x) >= early_counting$fewest_rows
  if (!long || !are_plain_edges(breaks)) {
    return(NULL)
  }
  edges <- as.double(breaks)
  closed <- if (identical(closed, "left")) "left" else "right"
  function(columns) {
    found <- run_core(cpp_scan_and_count, columns, edges, closed)
    counted <- list(bins = list(edges, closed), weights = found$counts)
    c(found[names(found) != "counts"], list(counted = counted))
  }
}

are_plain_edges <- function(breaks) {
  is.vector(breaks, "numeric") && length(breaks) >= 2 &&
    length(breaks) <= early_counting$most_edges &&
    isTRUE(all(abs(breaks) < limits$magnitude)) &&
    !is.unsorted(breaks, strictly = TRUE)
}

#' @returns A list of the bins' `counts`, and the number of values `outside`.
#' @noRd
count_bins <- function(sample, edges, closed) {
  early <- sample[["counted"]]
  found <- if (identical(early$bins, list(edges, closed))) {
    early
  } else if (is.null(sample[["sketch"]])) {
    list(weights = run_core(cpp_count_bins, sample, edges, closed))
  } else {
    cpp_count_sketch_bins(sample, edges, closed)
  }
  weights <- found$weights
  ends <- c(1, length(weights))
  beyond <- weights[ends]
  counts <- weights[-ends]
  if (sample$weighting == "sampling") {
    if (sum(beyond) > 0) {
      rows <- override(sample, list(weighting = "none"))
      beyond <- run_core(cpp_count_bins, rows, edges, closed)[ends]
    }
    counts <- counts / sum(counts) * (count_in(sample) - sum(beyond))
  }
  delayedAssign("shown", format_position(range(edges), sample$unit))
  if (!isTRUE(sum(counts) > 0)) {
    fail(
      "empty", "No value lies within the bins, from {shown[1]} to {shown[2]}."
    )
  }
  if (sum(beyond) > 0) {
    caution("outside", c(
      "Left out {count_of(sum(beyond), 'value')} outside the bins:
       {format_count(beyond[1])} below {shown[1]} and {format_count(beyond[2])}
       above {shown[2]}.",
      i = "{.field n_outside} counts them; the heights describe the rest."
    ))
  }
  list(
    counts = counts, outside = sum(beyond), edges = edges,
    error_bound = found$error_bound
  )
}

#' The fields that every estimate made from bins has
#' @noRd
binned_fields <- function(sample, chosen, counted) {
  fields <- sample_fields(sample)
  fields$n <- fields$n - counted$outside
  fields$error_bound <- counted$error_bound
  chosen$notes <- c(
    chosen$notes, sketch_count_note(counted$error_bound, counted$counts)
  )
  c(
    chosen[c("width", "rule", "closed", "notes")],
    list(
      bins = length(chosen$edges) - 1, n_outside = counted$outside,
      edges = counted$edges, sample = kept_sample(sample)
    ),
    fields
  )
}

#' @returns An integer matrix of each value's bin, `NA` outside them all.
#' @noRd
bins_of_rows <- function(x, axes) {
  map_columns(seq_along(axes), function(j) {
    cuts <- cpp_cuts(axes[[j]]$edges, axes[[j]]$closed)
    c(NA, seq_len(length(cuts) - 1), NA)[count_up_to(x[, j], cuts) + 1]
  })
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
  if (bound > visible_share * max(counts)) {
    caution(
      "sketch", c("{note}", i = "Let a rule choose the edges.", i = more_cells)
    )
  }
  c(split_cells = note)
}
