# The methods behind the verbs. A new kind of estimate inherits from
# "sandpile_estimate", has the fields of sample_fields(), and supplies these.
# They take and return plain doubles: the verbs check arguments and restore
# dates.

#' @param fit An estimate.
#' @param x,q Double vectors, which may hold missing and infinite values.
#' @param log,lower Flags.
#' @noRd
density_at <- function(fit, x, log = FALSE) UseMethod("density_at")

cdf_at <- function(fit, q, lower = TRUE) UseMethod("cdf_at")

#' @param p A double vector within 0 and 1, with no missing value.
#' @noRd
quantile_at <- function(fit, p) UseMethod("quantile_at")

#' @returns A list of a `title` and `facts`, a named character vector.
#' @noRd
describe <- function(fit) UseMethod("describe")

#' @returns Increasing points that span all the mass, among them any at which
#'   the density is known to jump.
#' @noRd
panels_of <- function(fit) UseMethod("panels_of")

#' The density at points so close that no mode falls between them
#' @returns A list of `x`, which never decreases, `y`, and whether straight
#'   lines between them are `exact`.
#' @noRd
outline_of <- function(fit) UseMethod("outline_of")

# These have defaults, built on those above.

draw_from <- function(fit, n) UseMethod("draw_from")

#' @param f A function from a double vector to one of the same length.
#' @noRd
expectation <- function(fit, f) UseMethod("expectation")

#' @returns A double vector: `mean` and `sd`.
#' @noRd
moments_of <- function(fit) UseMethod("moments_of")

#' @export
draw_from.sandpile_estimate <- function(fit, n) {
  quantile_at(fit, stats::runif(n))
}

#' @export
expectation.sandpile_estimate <- function(fit, f) {
  integrate_estimate(fit, f)
}

#' @export
moments_of.sandpile_estimate <- function(fit) {
  # Centred first, so that a large offset costs no digits.
  centre <- quantile_at(fit, 0.5)
  if (!is.finite(centre)) centre <- 0
  shift <- expectation(fit, function(x) x - centre)
  variance <- expectation(fit, function(x) (x - centre - shift)^2)
  c(mean = centre + shift, sd = sqrt(variance))
}

check_estimate <- function(fit, arg = "fit") {
  if (missing(fit)) {
    fail("argument", c(
      "{.arg {arg}} is needed.",
      i = "The estimate comes second, as in {.code ddens(3, fit)}."
    ))
  }
  if (!inherits(fit, "sandpile_estimate")) {
    fail("argument", c(
      "{.arg {arg}} must be an estimate, not {describe_value(fit)}.",
      i = "Make one with {.fn fit_kde}. In the d, p, q and r verbs it comes
           second, as in {.code ddens(3, fit)}."
    ))
  }
  fit
}
