# Asking things of a sample that new_sample() has made.

#' The number of observations in one of a sample's masses
#' @param part A string: `"finite"`, `"minus_infinity"` or `"plus_infinity"`.
#' @noRd
count_in <- function(sample, part = "finite") {
  masses <- sample[["sketch"]]
  if (is.null(masses)) masses <- sample
  counted <- sample$weighting == "frequency" && !isTRUE(masses[["sampled"]])
  masses[[part]][[if (counted) "weight" else "rows"]]
}

count_infinite <- function(sample) {
  count_in(sample, "minus_infinity") + count_in(sample, "plus_infinity")
}

#' Check that a sample can have a density, which rests on its finite values
#' @noRd
check_finite_sample <- function(sample) {
  if (count_in(sample) == 0) fail_empty(sample)
  caution_infinite(
    count_infinite(sample), "A density describes finite values only."
  )
  check_magnitude(sample$range)
  sample
}

caution_infinite <- function(count, reason) {
  if (count > 0) {
    caution("infinite", c(
      "Left out {count_of(count, 'infinite value')}.",
      i = reason
    ))
  }
}

check_magnitude <- function(values) {
  largest <- max(abs(values))
  if (largest > limits$magnitude) {
    fail("limit", c(
      "{.arg x} has a value of size {format_number(largest)}, over the limit
       of 1e300.",
      i = "If it is a code for a missing value, set it to {.code NA}."
    ))
  }
}

fail_empty <- function(sample) {
  reason <- if (length(sample$values) + count_infinite(sample) +
    sample$n_missing == 0) {
    "it is empty"
  } else if (count_infinite(sample) > 0) {
    "none of its values is finite"
  } else if (sample$n_missing > 0) {
    "all of its values are missing"
  } else {
    "all of its weights are 0"
  }
  fail("empty", "{.arg x} has no values to use: {reason}.")
}

is_constant <- function(sample) {
  ends <- sample$range
  ends[2] - ends[1] <= 4 * .Machine$double.eps * max(abs(ends))
}

#' Check that there is a spread from which to choose an amount of smoothing
#' @param what A string: what was to be chosen.
#' @param remedy A cli template: how to give it instead.
#' @noRd
check_spread <- function(sample, what, remedy) {
  if (count_in(sample) == 1) {
    fail("too_few", c(
      "Cannot choose {what} from a single value: it takes at least two.",
      i = remedy
    ))
  }
  if (is_constant(sample)) {
    value <- format_position(sample$range[1], sample$unit)
    fail("constant", c(
      "Cannot choose {what} for constant data: every value is {value}.",
      i = remedy
    ))
  }
  if (!isTRUE(sample$sd > 0)) {
    fail("too_few", c(
      "Cannot choose {what}: a single value has nearly all the weight.",
      i = remedy
    ))
  }
}

#' The usable rows as plain doubles: a copy, unlike the sample itself
#' @returns A list of `values`, their `weights`, and the rows that were `kept`.
#'   The last two may be `NULL`.
#' @noRd
finite_rows <- function(sample) {
  values <- as_positions(sample$values, "x", NULL)
  kept <- is.finite(values)
  weights <- sample$weights
  if (!is.null(weights)) {
    weights <- as_positions(weights, "weights", NULL)
    kept <- kept & !is.na(weights) & weights > 0
  }
  list(
    values = values[kept], kept = if (!all(kept)) which(kept),
    weights = if (sample$weighting != "none") weights[kept]
  )
}

#' The size of a sample whose infinite values are kept
#' @returns A list: the count `n`, the effective `size`, the total `weight` and
#'   the `range`.
#' @noRd
with_infinite <- function(sample) {
  mass <- sample$finite + sample$minus_infinity + sample$plus_infinity
  weight <- mass[["weight"]]
  kish <- sample$weighting == "sampling" && weight > 0
  ends <- c(
    if (count_in(sample, "minus_infinity") > 0) -Inf,
    if (count_in(sample) > 0) sample$range,
    if (count_in(sample, "plus_infinity") > 0) Inf
  )
  list(
    n = count_in(sample) + count_infinite(sample),
    size = if (kish) weight^2 / mass[["squared_weight"]] else weight,
    weight = weight,
    range = range(ends %||% NA_real_)
  )
}

#' Weights as counts: sampling weights are scaled to sum to the number of rows
#' @noRd
as_counts <- function(weights, sample) {
  if (sample$weighting != "sampling" && !isTRUE(sample[["sketch"]]$sampled)) {
    return(weights)
  }
  weights / sample$finite[["weight"]] * count_in(sample)
}

#' A sample of other values or weights, derived from one already checked
#' @param values,weights Double vectors; `weights` may be `NULL`.
#' @noRd
derived_sample <- function(sample, values, weights = sample$weights) {
  new_sample(
    values, weights, sample$weight_type %||% "sampling", TRUE, sample$name
  )
}

#' The fields that every result has about its data
#' @noRd
sample_fields <- function(sample) {
  fields <- list(
    n = count_in(sample),
    n_missing = sample$n_missing,
    n_infinite = count_infinite(sample),
    n_effective = sample$size,
    name = sample$name,
    named = isTRUE(sample[["named"]]),
    unit = sample$unit,
    range = sample$range,
    weight_type = sample$weight_type
  )
  fields$period <- sample[["period"]]
  fields
}

#' A sample to keep in an estimate
#'
#' Other code may change the data by reference, so later passes check each row.
#' @noRd
kept_sample <- function(sample) {
  sample$clean <- FALSE
  sample$moment_cells <- sample$counted <- NULL
  sample
}

#' A sample of `values` with these frequencies, which need not be whole
#' @noRd
counted_sample <- function(values, counts) {
  columns <- list(values = values, weights = counts, weighting = "frequency")
  c(columns[1:2], run_core(cpp_scan, columns))
}

# The IQR of the standard normal, as the published rules round it.
normal_iqr <- 1.349

#' The smaller of the sd and that of a normal with the same IQR, unless 0
#' @noRd
robust_sd <- function(sd, iqr) ifelse(iqr > 0, pmin(sd, iqr / normal_iqr), sd)

zero_iqr_note <- paste(
  "The middle half of the data are tied, so the IQR is 0;",
  "the standard deviation was used instead."
)
