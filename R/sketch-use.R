# A sketch stands in for its data as a small weighted sample with the same
# moments in each cell. The sample's `sketch` field marks it, and says how far
# it can be trusted.

#' As `new_sample()`, for the functions that also take a sketch
#' @noRd
sample_or_sketch <- function(x, weights, weight_type, na.rm, name) {
  if (!is_sketch(x)) {
    return(new_sample(x, weights, weight_type, na.rm, name))
  }
  if (!is.null(weights)) {
    fail(
      "weights",
      "A sketch already holds its weights: give them to {.fn sketch_sample}."
    )
  }
  sketch_as_sample(x)
}

#' A sample of `values` with these frequencies, which need not be whole
#' @noRd
counted_sample <- function(values, counts) {
  columns <- list(values = values, weights = counts, weighting = "frequency")
  c(columns[1:2], run_core(cpp_scan, columns))
}

sketch_as_sample <- function(sketch) {
  nodes <- run_core(cpp_sketch_nodes, sketch)
  mass <- sketch$finite
  sampled <- identical(sketch$weight_type, "sampling") && mass[["rows"]] > 0
  # The weights sum to the effective size, which is then every rule's n.
  scale <- if (sampled) mass[["weight"]] / mass[["squared_weight"]] else 1
  sample <- counted_sample(nodes$values, nodes$weights * scale)
  sample[sketch_masses[-1]] <- lapply(
    sketch[sketch_masses[-1]], `*`, c(1, scale, scale^2)
  )
  about <- c("name", "unit", "weight_type", "n_missing")
  sample[about] <- sketch[about]
  if (length(sketch$lo) > 0) sample$range <- c(sketch$lo[1], max(sketch$hi))
  sample$sketch <- c(
    unclass(sketch)[c("width", "lo", "hi", "rows", sketch_masses)],
    list(
      weights = sketch$moments[1, ], sampled = sampled,
      span = max(sketch$hi - sketch$lo, 0)
    )
  )
  if (length(sketch$lo) == 0) {
    return(sample)
  }
  quartiles <- sketch_quantiles(sample, c(0.25, 0.75), 7L, FALSE)
  sample$iqr <- if (is_constant(list(range = quartiles))) {
    0
  } else {
    diff(as.vector(quartiles))
  }
  sample$sketch$iqr_error <- min(
    sum(attr(quartiles, "error_bound")), quartile_unevenness(sketch, quartiles)
  )
  sample$ties <- sketch_ties(sample)
  if (is_coarse(sample)) {
    # Beside a large offset the moments have more digits than the points can.
    steps <- sketch$lo / sketch$width
    left <- ifelse(abs(steps) < 2^52, floor(steps) * sketch$width, sketch$lo)
    sample$moment_cells <- list(
      width = sketch$width, left = left, moments = sketch$moments
    )
  }
  sample
}

is_coarse <- function(sample) isTRUE(sample[["sketch"]]$span > 0)

#' The likely error of interpolating within the quartiles' cells
#' @noRd
quartile_unevenness <- function(sketch, quartiles) {
  i <- findInterval(quartiles, sketch$lo)
  moments <- sketch$moments[1:3, i] / rep(sketch$moments[1, i], each = 3)
  sum(
    sketch$width * (
      1 / sqrt(sketch$rows[i]) + abs(moments[2, ]) + abs(
        12 * moments[3, ] - 1
      ) / 4
    )
  )
}

#' Ties as the selectors need them: the sample's own weights are no repeats
#' @noRd
sketch_ties <- function(sample) {
  cells <- sample$sketch
  counts <- if (cells$sampled) cells$rows else cells$weights
  ties <- cpp_find_ties(counted_sample(cells$lo, counts))
  if (cells$span == 0) {
    return(ties)
  }
  # Among thousands of cells, a few are several times their neighbours by
  # chance.
  spikes <- match(ties$values, cells$lo)
  spikes[counts[spikes] < 50] <- NA
  spike <- match(findInterval(sample$values, cells$lo), spikes)
  list(
    step = cells$span, copies = FALSE, values = sample$values[!is.na(spike)],
    factors = ties$factors[spike[!is.na(spike)]]
  )
}

#' Quantiles, between those of the cells' lowest and highest values
#' @returns A double vector with the attribute `error_bound`.
#' @noRd
sketch_quantiles <- function(sample, probs, type, keep_infinite) {
  cells <- sample$sketch
  at_ends <- function(ends) {
    moved <- counted_sample(ends, cells$weights)
    moved[sketch_masses] <- cells[sketch_masses]
    moved$range <- sample$range
    if (cells$sampled) moved$weighting <- "sampling"
    run_core(cpp_quantiles, moved, probs, type, keep_infinite)
  }
  lower <- at_ends(cells$lo)
  upper <- at_ends(cells$hi)
  beyond <- keep_infinite * c(
    cells$minus_infinity[["weight"]], cells$plus_infinity[["weight"]]
  )
  after <- cumsum(cells$weights)
  weight <- probs * (sum(cells$weights) + sum(beyond)) - beyond[1]
  i <- pmin(findInterval(weight, after) + 1, length(after))
  guess <- cells$hi[i] - (
    cells$hi[i] - cells$lo[i]
  ) * (after[i] - weight) / cells$weights[i]
  result <- ifelse(lower == upper, lower, pmin(pmax(guess, lower), upper))
  structure(
    result,
    error_bound = ifelse(
      lower == upper, 0, pmax(upper - result, result - lower)
    )
  )
}

more_cells <-
  "Sketch with more {.arg cells}, or without the far values that widen them."

#' Refuse what needs each row, or each value
#' @param what A string: what was asked for.
#' @param rows A flag: does it need each row's own weight too?
#' @noRd
check_sketch_gives <- function(sample, what, remedy, rows = FALSE) {
  if (is_coarse(sample) || (rows && isTRUE(sample[["sketch"]]$sampled))) {
    fail(
      "sketch",
      c(
        "This sketch cannot give {what}, which needs the data themselves.",
        i = remedy
      )
    )
  }
}

#' @param request A list of the checked arguments of `fit_kde()`.
#' @noRd
check_sketch_kde <- function(sample, request, transform) {
  if (request$kernel != "gaussian" ||
    request$boundary %in% boundary_methods[6:8]) {
    check_sketch_gives(
      sample, "another kernel than the Gaussian",
      "Use that one: the kernel matters little."
    )
  }
  if (!is.null(transform)) {
    check_sketch_gives(
      sample, "a transformed estimate", "Sketch the transformed values.",
      rows = TRUE
    )
  }
}

#' Gauss's rule misses by the kernel's eighth derivative over a cell
#' @returns A note if that may pass 1e-8 of the peak; otherwise `NULL`.
#' @noRd
caution_sketch_kde <- function(sample, bw) {
  if (!is_coarse(sample)) {
    return(NULL)
  }
  bound <- 4e-7 * (sample$sketch$span / bw)^8
  if (bound <= 1e-8) {
    return(NULL)
  }
  enough <- format_width(1.6 * sample$sketch$span, sample$unit, 2)
  remedy <- c(i = "Use a bandwidth of {enough} or more.", i = more_cells)
  if (bound > 0.01) {
    fail(
      "sketch", c("The bandwidth is too small for this sketch's cells.", remedy)
    )
  }
  note <- paste0(
    "The sketch's cells allow an error of up to ", format_number(bound, 2),
    " of the peak."
  )
  caution("sketch", c("{note}", remedy))
  c(sketch = note)
}

#' @param bw A number: what the `method` chose, for the Gaussian kernel.
#' @returns A note if the choice may be out by over 0.1%; otherwise `NULL`.
#' @noRd
sketch_selector_note <- function(sample, method, bw) {
  cells <- sample[["sketch"]]
  if (is.null(cells) || method == "normal") {
    return(NULL)
  }
  pairwise <- !method %in% c("nrd", "nrd0")
  if (pairwise && bw < cells$span) {
    fail(
      "sketch",
      c(
        "This sketch's cells are wider than the bandwidth should be.",
        i = more_cells
      )
    )
  }
  # The cross-validations use the IQR only to place their search.
  by_iqr <- method %in% c(
    "nrd", "nrd0", "dpi", "sj", "auto"
  ) && sample$iqr < 1.35 * sample$sd
  errors <- c(
    if (by_iqr && cells$iqr_error > 0) cells$iqr_error / sample$iqr,
    if (method == "lscv" && cells$sampled) 5 / sample$size
  )
  if (max(errors, 0) > 1e-3) {
    paste0(
      "From this sketch, the bandwidth may be out by ",
      format_percent(min(max(errors), 1)),
      "; one with more cells or rows would do better."
    )
  } else if (method %in% c(
    "auto", "isj", "lscv", "bcv"
  ) && bw < 4 * cells$span) {
    "A smaller bandwidth could hide within the sketch's cells; use more cells."
  }
}

#' Move the edges that a rule chose onto those of the sketch's cells
#' @param chosen A result of `choose_bins()`.
#' @noRd
snap_bins <- function(chosen, sample, request) {
  given <- any(
    c("edges", "width", "origin", "range", "pretty") %in% names(request)
  ) || request$rule %in% calendar_units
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
  counted <- !is.null(request$bins) || request$rule %in% c(
    "sqrt", "sturges", "rice", "doane"
  )
  bins <- length(inner) + 1
  width <- step * if (counted) {
    ceiling(diff(ends) / step / bins)
  } else {
    max(
      round(chosen$width / step), 1
    )
  }
  if (abs(width / chosen$width - 1) > 0.1) {
    note <- paste0(
      "The sketch's cells made the bins ", format_number(width), " wide, not ",
      format_number(chosen$width), "."
    )
    caution("sketch", c("{note}", i = more_cells))
    chosen$notes[["sketch"]] <- note
  }
  chosen$edges <- ends[1] + width * 0:(
    if (counted) bins else ceiling(diff(ends) / width)
  )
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

#' The largest share of the weight that lies in one cell of several values
#' @noRd
sketch_cdf_bound <- function(sample) {
  cells <- sample$sketch
  max(cells$weights[cells$lo < cells$hi], 0) / sum(cells$weights)
}
