# The protocol: all that a verb, a plot or the classifier may ask of an
# estimate. Methods take and return plain doubles; the verbs check arguments and
# restore dates. Points are a vector, or in several dimensions a matrix's rows.
#
# A kind is a `new_object()` with the fields of `sample_fields()` and its
# `sample`, or those of `table_fields()`. Its last class is "sandpile_estimate".
# It supplies `describe()`, `refit()` and, by its family:
#
#   on the line           `density_at()`, `support_of()`, any point masses
#   "sandpile_discrete"   `point_masses_of()`
#   "sandpile_joint"      `density_at()`, `draw_from()` and `marginal_of()`
#
# The rest have defaults, which a kind replaces only to be quicker or exact.

#' @param fit An estimate.
#' @returns A list of a `title`; `facts`, a named character vector; and how many
#'   numbers are `stored` to define the estimate. `modelled = TRUE` says that
#'   its tails are the user's assumption, and not to be checked against data.
#' @noRd
describe <- function(fit) UseMethod("describe")

#' The same smoothing of other data, of which only `density_at()` is asked
#'
#' Only the default `left_out_logs()` needs it.
#' @param points Finite points.
#' @param weights A double vector of sampling weights, some of which may be 0.
#' @noRd
refit <- function(fit, points, weights) UseMethod("refit")

#' The density of the continuous part; for a discrete kind, the probability
#' @param x Points, which may be missing or infinite.
#' @param log A flag.
#' @param ... `tails = FALSE` allows a method to round the least values to 0.
#' @noRd
density_at <- function(fit, x, log = FALSE, ...) UseMethod("density_at")

#' A derivative of `density_at()`. The default refuses.
#' @param x Points, which may be missing or infinite.
#' @param order 1 or 2.
#' @param log A flag: differentiate the logarithm? That gives `NaN` where the
#'   density is 0.
#' @noRd
derivative_at <- function(fit, x, order, log = FALSE) UseMethod("derivative_at")

#' The same estimate, which keeps what it builds from one evaluation to the next
#'
#' The result is for evaluating only: it must not be changed or returned.
#' @param frame An environment: the call at whose end the memory is freed.
#' @noRd
keep_open <- function(fit, frame) UseMethod("keep_open")

#' Where the continuous part lies
#' @returns Increasing finite points that span all its mass, among them any at
#'   which the density jumps. In several dimensions, a matrix with each
#'   variable's two ends in a column, which may leave out the far tails.
#' @noRd
support_of <- function(fit) UseMethod("support_of")

#' @returns `NULL`, or a list of the increasing points `x`, the `cumulative` sum
#'   of their probabilities, and perhaps each one's `prob`. Points that stand
#'   for other values have `labels`: see `points_for()`.
#' @noRd
point_masses_of <- function(fit) UseMethod("point_masses_of")

#' @param n A number.
#' @param even A flag, given only in several dimensions: make the draws from
#'   `uniform_rows()`'s even points rather than its random ones?
#' @noRd
draw_from <- function(fit, n, even = FALSE) UseMethod("draw_from")

#' @param columns A vector of distinct columns' numbers.
#' @returns An estimate.
#' @noRd
marginal_of <- function(fit, columns) UseMethod("marginal_of")

#' The estimate of some variables, given others. The default refuses.
#' @param columns,kept Vectors of the numbers of the columns that are given, and
#'   of those to estimate. Any other is integrated out.
#' @param values A named double vector: a finite value for each of `columns`.
#' @returns An estimate with one more field, `n_near`: how many rows are near
#'   the values. `new_conditional()` marks it for what it is.
#' @noRd
conditional_of <- function(fit, columns, values, kept) {
  UseMethod("conditional_of")
}

#' The distribution function, point masses included
#' @param q A double vector, which may hold missing and infinite values.
#' @param lower A flag.
#' @noRd
cdf_at <- function(fit, q, lower = TRUE) UseMethod("cdf_at")

#' @param p A double vector within 0 and 1, with no missing value.
#' @noRd
quantile_at <- function(fit, p) UseMethod("quantile_at")

#' @param f A function from points to a double vector.
#' @noRd
expectation <- function(fit, f) UseMethod("expectation")

#' @returns A list of the `mean`, and the `sd` or in several dimensions `cov`.
#' @noRd
moments_of <- function(fit) UseMethod("moments_of")

#' `density_at()` points so close that no mode falls between them
#' @returns A list of `x`, which never decreases, `y`, and whether straight
#'   lines between them are `exact`.
#' @noRd
outline_of <- function(fit) UseMethod("outline_of")

#' @returns The points at which `density_at()` has a local maximum.
#' @noRd
modes_of <- function(fit) UseMethod("modes_of")

#' For each of `fitted_rows()`, its log-density with one observation left out
#' @noRd
left_out_logs <- function(fit) UseMethod("left_out_logs")

#' How the log-density is distributed under the estimate itself
#' @returns A list of two functions. `mass_below(logs)` is the mass where it is
#'   no higher. `holding(probs)` is a list of the `logs` above which each share
#'   lies, and the `mass` that is really there.
#' @noRd
level_sets <- function(fit) UseMethod("level_sets")

#' Confidence limits for the true density, which the default refuses
#' @param at A double vector of finite points, in any order; it may be empty.
#' @param level A number between 0 and 1.
#' @param simultaneous A flag: must the limits hold everywhere at once? They
#'   must not depend on what other points are in `at`.
#' @returns A list of the `lower` and `upper` limits at each point. If they
#'   are for the distribution function, it also has their `cdf`.
#' @noRd
band_of <- function(fit, at, level, simultaneous) UseMethod("band_of")

is_joint <- function(fit) inherits(fit, "sandpile_joint")

is_discrete <- function(fit) inherits(fit, "sandpile_discrete")

check_estimate <- function(fit, arg = "fit") {
  if (missing(fit)) {
    fail("argument", c(
      "{.arg {arg}} is needed.",
      i = "The estimate comes second, as in {.code ddens(3, fit)}."
    ))
  }
  if (inherits(fit, "sandpile_groups")) {
    fail("argument", c(
      "{.arg {arg}} must be one estimate, not one for each of some groups.",
      i = "Pick a group, as in {.code fits[[1]]}."
    ))
  }
  if (!inherits(fit, "sandpile_estimate")) {
    fail("argument", c(
      "{.arg {arg}} must be an estimate, not {describe_value(fit)}.",
      i = "Make one with {.fn fit_density}. In the d, p, q and r verbs it comes
           second, as in {.code ddens(3, fit)}."
    ))
  }
  current_format(fit)
}
