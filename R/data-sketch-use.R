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
  quartiles <- run_core(cpp_sketch_quantiles, sample, c(0.25, 0.75), 7L, FALSE)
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
    # The Gaussian is summed from the moments themselves: far from 0, the points
    # that stand in for them are rounded.
    steps <- sketch$lo / sketch$width
    whole <- abs(steps) >= 1 / .Machine$double.eps
    left <- ifelse(whole, sketch$lo, floor(steps) * sketch$width)
    sample$moment_cells <- list(
      width = sketch$width, left = left, moments = sketch$moments
    )
  }
  sample
}

is_coarse <- function(sample) isTRUE(sample[["sketch"]]$span > 0)

#' The likely error of interpolating within the quartiles' cells
#'
#' In units of a cell, evenly spread values have a mean offset of 0 and a mean
#' squared offset of 1/12. The error grows as a cell departs from those, and as
#' it holds fewer rows.
#' @noRd
quartile_unevenness <- function(sketch, quartiles) {
  i <- findInterval(quartiles, sketch$lo)
  moments <- sketch$moments[1:3, i] / rep(sketch$moments[1, i], each = 3)
  noise <- 1 / sqrt(sketch$rows[i])
  unevenness <- abs(moments[2, ]) + abs(12 * moments[3, ] - 1) / 4
  sketch$width * sum(noise + unevenness)
}

# Among thousands of cells, a few with a smaller count than this are several
# times their neighbours by chance.
least_spike_count <- 50

#' The ties of a sketch's data, found from its cells
#'
#' The points that stand in for the data cannot show them: their weights come
#' from quadrature, and do not count repeated values.
#' @noRd
sketch_ties <- function(sample) {
  cells <- sample$sketch
  counts <- if (cells$sampled) cells$rows else cells$weights
  ties <- cpp_find_ties(counted_sample(cells$lo, counts))
  if (cells$span == 0) {
    return(ties)
  }
  spikes <- match(ties$values, cells$lo)
  spikes[counts[spikes] < least_spike_count] <- NA
  spike <- match(findInterval(sample$values, cells$lo), spikes)
  list(
    step = cells$span, copies = FALSE, values = sample$values[!is.na(spike)],
    factors = ties$factors[spike[!is.na(spike)]]
  )
}
