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
  sketch_as_sample(current_format(x))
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
  noise <- 1 / sqrt(sketch$rows[i])
  unevenness <- abs(moments[2, ]) + abs(12 * moments[3, ] - 1) / 4
  sketch$width * sum(noise + unevenness)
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
  beyond <- keep_infinite *
    c(cells$minus_infinity[["weight"]], cells$plus_infinity[["weight"]])
  after <- cumsum(cells$weights)
  weight <- probs * (sum(cells$weights) + sum(beyond)) - beyond[1]
  i <- pmin(findInterval(weight, after) + 1, length(after))
  guess <- cells$hi[i] -
    (cells$hi[i] - cells$lo[i]) * (after[i] - weight) / cells$weights[i]
  result <- ifelse(lower == upper, lower, pmin(pmax(guess, lower), upper))
  structure(
    result,
    error_bound = ifelse(
      lower == upper, 0, pmax(upper - result, result - lower)
    )
  )
}
