#' Data, weights and missing values
#'
#' Every function in sandpile takes its data in the same way.
#'
#' @section Classes:
#' `x` may be double, integer, logical, `integer64`, `ts` or labelled; a matrix
#' or data frame with one column; or `Date`, `POSIXct` or `difftime`, whose
#' class comes back in quantiles, draws and axes. Widths for those may be given
#' as a `difftime`. The data are read in place and never changed. An estimate
#' refers to the data that it came from, so after changing them by reference
#' (as data.table can), fit it again.
#'
#' @section Weights:
#' * With **frequency** weights, which are whole numbers, every result is that
#'   of `rep(x, weights)`.
#' * With **sampling** weights, only their proportions \eqn{p_i} matter. Equal
#'   weights give the unweighted result, and \eqn{n} in any rule becomes Kish's
#'   effective size \eqn{1 / \sum p_i^2}.
#'
#' A row of weight 0 is not there at all. A negative or infinite weight is an
#' error.
#'
#' @section Missing and infinite values:
#' A row whose value or weight is missing is always left out, and counted in
#' `$n_missing`. Densities leave out infinite values too, with a warning.
#'
#' @param x A numeric vector, or one of the other classes in [sandpile-data].
#' @param weights A numeric vector with a weight for each value, or `NULL`.
#' @param weight_type A string: `"sampling"` or `"frequency"`. See
#'   [sandpile-data].
#' @param na.rm A flag. Missing values are always left out; `FALSE` warns of
#'   them and `TRUE` does not.
#' @param ... Must be empty. It is there to catch misspelt arguments.
#' @name sandpile-data
NULL

#' Check and scan what the user gave: the one way in for every function
#' @param name A string that labels the variable.
#' @param arg A string: how messages refer to `x`.
#' @returns A list: the columns as they came, and what `cpp_scan()` found.
#' @noRd
new_sample <- function(x, weights, weight_type, na.rm, name, arg = "x") {
  if (missing(x)) fail("argument", "{.arg {arg}} is needed: it holds the data.")
  weight_type <- check_weight_type(weight_type)
  check_flag(na.rm, "na.rm")
  values <- as_numbers(x, arg)
  columns <- list(
    values = values,
    weights = check_weights(weights, length(values)),
    weighting = if (is.null(weights)) "none" else weight_type
  )
  sample <- c(
    columns[c("values", "weights")],
    list(
      name = column_name(x) %||% name,
      unit = unit_of(values),
      weight_type = if (!is.null(weights)) weight_type
    ),
    run_core(cpp_scan, columns)
  )
  check_scanned_weights(sample)
  if (!na.rm) caution_missing(sample$n_missing)
  if (inherits(values, "integer64")) caution_rounded_integers(sample, arg)
  sample
}

column_name <- function(x) {
  if (length(dim(x)) == 2) colnames(x)
}

#' A label from the expression that the user typed
#' @param expression A result of `substitute()`.
#' @noRd
label_of <- function(expression) {
  if (!is.language(expression)) {
    return("x")
  }
  shorten(deparse(expression, width.cutoff = 500L, nlines = 1L), 60)
}

check_weight_type <- function(weight_type) {
  check_choice(weight_type, "weight_type", c("sampling", "frequency"))
}

check_weights <- function(weights, rows) {
  if (is.null(weights)) {
    return(NULL)
  }
  weights <- as_numbers(weights, "weights")
  if (length(weights) != rows) {
    fail("weights", "{.arg weights} must have one weight for each of the
                     {format_count(rows)} values, but it has
                     {format_count(length(weights))}.")
  }
  weights
}

check_scanned_weights <- function(sample) {
  if (is.null(sample$weights)) {
    return(invisible())
  }
  fail_at <- function(is_wrong, expected, advice, cause = "weights") {
    weights <- as_positions(sample$weights, "weights", NULL)
    row <- which(is_wrong(weights))[1]
    fail(cause, c(
      "{.arg weights} must be {expected}, but weight {row} is {weights[row]}.",
      i = advice
    ))
  }
  if (sample$weight_range[1] < 0 || sample$weight_range[2] == Inf) {
    fail_at(
      function(w) w < 0 | w == Inf, "finite and not negative",
      "A weight of 0 leaves a row out."
    )
  }
  if (!sample$whole_weights) {
    fail_at(
      function(w) w != floor(w), "whole numbers to be frequencies",
      "Round them, or use {.code weight_type = \"sampling\"}."
    )
  }
  if (sample$weighting == "frequency" &&
    sample$weight_range[2] > limits$frequency) {
    fail_at(
      function(w) w > limits$frequency, "at most 1e50 to be frequencies",
      "Use {.code weight_type = \"sampling\"}.", "limit"
    )
  }
}

caution_missing <- function(count) {
  if (count > 0) {
    caution("missing", c(
      "Left out {count_of(count, 'missing value')}.",
      i = "Set {.code na.rm = TRUE} to do that without a warning."
    ))
  }
}

caution_rounded_integers <- function(sample, arg) {
  if (sample$finite[["rows"]] > 0 && max(abs(sample$range)) >= 2^53) {
    caution("precision", c(
      "{.arg {arg}} has integers beyond 2^53, which lose their last digits.",
      i = "Subtract a common offset first to keep them."
    ))
  }
}

#' The number of observations in one of a sample's masses
#' @param part A string: `"finite"`, `"minus_infinity"` or `"plus_infinity"`.
#' @noRd
count_in <- function(sample, part = "finite") {
  sample[[part]][[if (sample$weighting == "frequency") "weight" else "rows"]]
}

count_infinite <- function(sample) {
  count_in(sample, "minus_infinity") + count_in(sample, "plus_infinity")
}

#' Check that a sample can have a density, which rests on its finite values
#' @noRd
check_finite_sample <- function(sample) {
  infinite <- count_infinite(sample)
  if (count_in(sample) == 0) fail_empty(sample)
  if (infinite > 0) {
    caution("infinite", c(
      "Left out {count_of(infinite, 'infinite value')}.",
      i = "A density describes finite values only."
    ))
  }
  largest <- max(abs(sample$range))
  if (largest > limits$magnitude) {
    fail("limit", c(
      "{.arg x} has a value of size {format_number(largest)}, over the limit
       of 1e300.",
      i = "If it is a code for a missing value, set it to {.code NA}."
    ))
  }
  sample
}

fail_empty <- function(sample) {
  reason <- if (length(sample$values) == 0) {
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
  diff(sample$range) <= 4 * .Machine$double.eps * max(abs(sample$range))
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
#' @returns A list of `values` and `weights`, which may be `NULL`.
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
    values = values[kept],
    weights = if (sample$weighting != "none") weights[kept]
  )
}

#' Call a user's rule on the data
#' @param rule A function of the values, and perhaps of `weights`.
#' @noRd
apply_rule <- function(rule, sample, arg) {
  rows <- finite_rows(sample)
  if (is.null(rows$weights)) {
    return(rule(rows$values))
  }
  if ("weights" %in% names(formals(rule))) {
    if ("weight_type" %in% names(formals(rule))) {
      return(rule(
        rows$values,
        weights = rows$weights, weight_type = sample$weight_type
      ))
    }
    return(rule(rows$values, weights = rows$weights))
  }
  if (sample$weighting == "frequency" && count_in(sample) <= limits$grid) {
    return(rule(rep(rows$values, rows$weights)))
  }
  caution("weights_ignored", c(
    "The function given as {.arg {arg}} chose without the weights.",
    i = "Give it an argument called {.arg weights}, or name a method."
  ))
  rule(rows$values)
}

#' The fields that every result has about its data
#' @noRd
sample_fields <- function(sample) {
  list(
    n = count_in(sample),
    n_missing = sample$n_missing,
    n_infinite = count_infinite(sample),
    n_effective = sample$size,
    name = sample$name,
    unit = sample$unit,
    range = sample$range,
    weight_type = sample$weight_type
  )
}

#' A sample to keep in an estimate
#'
#' Other code may change the data by reference, so later passes check each row.
#' @noRd
kept_sample <- function(sample) {
  sample$clean <- FALSE
  sample
}
