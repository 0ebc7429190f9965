# A sketch stands in for its data as a small weighted sample with the same
# moments in each cell. The sample's `sketch` field marks it, and says how far
# it can be trusted.

#' As `new_sample()`, for the functions that also take a sketch
#' @noRd
sample_or_sketch <- function(x, weights, weight_type, na.rm, name) {
  if (!is_sketch(x)) {
    return(new_sample(x, weights, weight_type, na.rm, name))
  }
  check_no_sketch_weights(weights)
  if (is_joint_sketch(x)) {
    fail("sketch", c(
      "This takes a sketch of one column, not of two.",
      i = "{.code ?`sandpile-joint-sketch`} lists what one of two can give."
    ))
  }
  sample <- sketch_as_sample(current_format(x))
  caution_lost_weights(sample)
  sample
}

check_no_sketch_weights <- function(weights) {
  if (!is.null(weights)) {
    fail(
      "weights",
      "A sketch already holds its weights: give them to {.fn sketch_sample}."
    )
  }
}

#' What a sample keeps of its sketch
#' @noRd
cells_of <- function(sketch) {
  c(unclass(sketch)[c("width", "lo", "hi", "rows", sketch_masses)], list(
    weights = sketch$moments[1, ],
    sampled = identical(sketch$weight_type, "sampling") &&
      sketch$finite[["rows"]] > 0,
    span = max(sketch$hi - sketch$lo, 0)
  ))
}

sketch_as_sample <- function(sketch) {
  nodes <- run_core(cpp_sketch_nodes, sketch)
  mass <- sketch$finite
  cells <- cells_of(sketch)
  sampled <- cells$sampled
  # The weights sum to the effective size, which is then every rule's n.
  scale <- if (sampled) mass[["weight"]] / mass[["squared_weight"]] else 1
  sample <- counted_sample(nodes$values, nodes$weights * scale)
  sample[sketch_masses[-1]] <- lapply(
    sketch[sketch_masses[-1]], `*`, c(1, scale, scale^2)
  )
  about <- c("name", "unit", "weight_type", "n_missing")
  sample[about] <- sketch[about]
  if (length(sketch$lo) > 0) sample$range <- c(sketch$lo[1], max(sketch$hi))
  sample$sketch <- cells
  if (length(sketch$lo) == 0) {
    return(sample)
  }
  if (sampled) sample <- with_unbiased_sd(sample)
  sample$ties <- sketch_ties(sample)
  if (is_coarse(sample)) {
    # The Gaussian is summed from the moments themselves: far from 0, the points
    # that stand in for them are rounded.
    steps <- sketch$lo / sketch$width
    whole <- abs(steps) >= 1 / .Machine$double.eps
    left <- replace(floor(steps) * sketch$width, whole, sketch$lo[whole])
    sample$moment_cells <- list(
      width = sketch$width, left = left, moments = sketch$moments
    )
  }
  with_iqr(sample, sketch)
}

#' Quantiles, with their `error_bound`; one that falls on a tie is that value
#' @inheritParams quantiles_of
#' @noRd
sketch_quantiles <- function(sample, probs, type, keep_infinite = TRUE) {
  found <- run_core(cpp_sketch_quantiles, sample, probs, type, keep_infinite)
  weights <- vapply(sample[sketch_masses], `[[`, 0, "weight")
  if (keep_infinite) {
    probs <- (probs * sum(weights) - weights[["minus_infinity"]]) /
      weights[["finite"]]
  }
  tied <- hidden_tie_at(sample, probs)
  bounds <- attr(found, "error_bound")
  moved <- which(!is.na(tied) & bounds > 0 & is.finite(found))
  bounds[moved] <- bounds[moved] + abs(tied - found)[moved]
  structure(
    replace(found, moved, tied[moved]),
    error_bound = bounds, on_tie = seq_along(found) %in% moved
  )
}

with_iqr <- function(sample, sketch) {
  found <- sketch_quantiles(sample, c(0.25, 0.75), 7L, FALSE)
  quartiles <- as.vector(found)
  constant <- is_constant(list(range = quartiles))
  sample$iqr <- if (constant) 0 else diff(quartiles)
  errors <- pmin(
    attr(found, "error_bound"), quartile_unevenness(sketch, quartiles)
  )
  sample$sketch$iqr_error <- sum(errors[!attr(found, "on_tie")])
  sample
}

# Where n - 1 is less than this, the subtraction has lost half of its digits.
least_freedom <- 1e-8

#' Mend the standard deviation where one sampling weight dwarfs the rest
#'
#' The n - 1 is then twice the share of the other rows, to first order.
#' @noRd
with_unbiased_sd <- function(sample) {
  if (!(sample$size > 1 && sample$size - 1 < least_freedom)) {
    return(sample)
  }
  cells <- sample$sketch
  top <- which.max(cells$weights)
  others <- sum(cells$weights[-top])
  if (cells$rows[top] > 1) {
    heaviest <- sqrt(cells$finite[["squared_weight"]])
    others <- others + max(cells$weights[top] - heaviest, 0)
  }
  freedom <- 2 * others / cells$finite[["weight"]]
  # The scan divided by this very difference, so its rounding cancels.
  sample$sd <- sample$sd * sqrt((sample$size - 1) / freedom)
  sample$sketch$freedom <- freedom
  sample
}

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
  sketch$width * (noise + unevenness)
}

#' As `new_table()`, for a sketch: one column, whose `sketch` is its sample
#' @noRd
sketch_as_table <- function(sketch, weights) {
  sample <- check_finite_sample(sample_or_sketch(sketch, weights))
  table <- new_table(
    sample$values, sample$weights, "sampling", TRUE, sample$name
  )
  about <- c("n", "n_missing", "n_infinite", "weight_type")
  table[about] <- sample_fields(sample)[about]
  table$range[] <- sample$range
  override(table, list(
    size = sample$size, units = list(sample$unit), sketch = sample
  ))
}
