#' Data, weights and missing values
#'
#' Every function in sandpile takes its data in the same way.
#'
#' @section Classes:
#' `x` may be double, integer or logical, or a matrix or data frame with one
#' such column. A class is read only where its meaning is known:
#'
#' * `Date`, `POSIXct`, `difftime` and `hms` come back in quantiles, draws and
#'   axes. A lubridate `Period` becomes a `difftime`.
#' * `units` vectors, lubridate's `Duration` and `Interval`, and data.table's
#'   `ITime` give plain numbers in their own unit, which printing names.
#' * `integer64`, `ts`, zoo series, labelled vectors, distances and numbers that
#'   only print differently are plain numbers.
#' * A [table()] gives its names as the values and its entries as their
#'   frequencies; or as sampling weights, if they are not whole.
#' * A `circular` vector holds angles: see [sandpile-circular].
#' * Any other class, such as `Surv`, is an error. `as.numeric()` gets past it.
#'
#' A position or width with a unit, such as `q`, `bw`, `breaks` or the result of
#' a selection, is converted to the data's unit, and a plain number is taken to
#' be in it. A `Date` means midnight in the data's time zone.
#'
#' The data are read in place and never changed. An estimate refers to the data
#' that it came from, so after changing them by reference (as data.table can),
#' fit it again.
#'
#' Some functions also take a sketch of the data, or a table in a database or in
#' arrow: see [sketch_sample()] and [sandpile-lazy].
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
#' @references
#' Kish, L. (1965). *Survey Sampling*. Wiley.
#' @seealso [sandpile-groups], [sandpile-circular], [sandpile-limits]
#' @examples
#' sample_summary(c(2, 2, 2, 5))
#' sample_summary(c(2, 5), weights = c(3, 1), weight_type = "frequency")
#'
#' fit_kde(airquality$Ozone, na.rm = TRUE)$n_missing
#' @name sandpile-data
NULL

#' Check and scan what the user gave: the one way in for every function
#' @param name A string that labels the variable.
#' @param scan A function of the columns, which does at least what the default
#'   does.
#' @returns A list: the columns as they came, and what `scan` found.
#' @noRd
new_sample <- function(x, weights, weight_type, na.rm, name,
                       scan = function(columns) run_core(cpp_scan, columns)) {
  if (missing(x)) fail_no_x()
  if (is.object(x)) {
    check_not_lazy(x, "x")
    check_ungrouped(x, "x")
    if (is_counts(x)) {
      return(
        on_counts(new_sample, x, weights, name, na.rm = na.rm, name = name)
      )
    }
  }
  weight_type <- check_weight_type(weight_type)
  check_flag(na.rm, "na.rm")
  values <- as_numbers(x, "x")
  weighted <- !is.null(weights)
  if (weighted) weights <- check_weights(weights, length(values))
  column <- column_name(x)
  sample <- c(
    list(
      values = values, weights = weights,
      name = if (is.null(column)) name else column, named = !is.null(column),
      unit = unit_of(values), weight_type = if (weighted) weight_type
    ),
    scan(list(
      values = values, weights = weights,
      weighting = if (weighted) weight_type else "none"
    ))
  )
  if (weighted) check_scanned_weights(sample)
  if (!na.rm) caution_missing(sample$n_missing)
  if (inherits(values, "integer64")) caution_rounded_integers(sample)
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
  # Left to work out `backtick`, deparse() would deparse a call twice.
  text <- deparse(expression, 500L, backtick = is.call(expression), nlines = 1L)
  shorten(text, 60)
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

caution_missing <- function(count, noun = "missing value") {
  if (count > 0) {
    caution("missing", c(
      "Left out {count_of(count, noun)}.",
      i = "Set {.code na.rm = TRUE} to do that without a warning."
    ))
  }
}

caution_rounded_integers <- function(sample) {
  if (sample$finite[["rows"]] > 0 && max(abs(sample$range)) >= 2^53) {
    caution("precision", c(
      "{.arg x} has integers beyond 2^53, which lose their last digits.",
      i = "Subtract a common offset first to keep them."
    ))
  }
}
