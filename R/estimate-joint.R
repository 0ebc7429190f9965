# The verbs for estimates in several dimensions. A new kind inherits from
# "sandpile_joint", has the fields of table_fields(), and supplies describe(),
# marginal_of(), left_out_logs() and the methods below.

is_joint <- function(fit) inherits(fit, "sandpile_joint")

#' @param x A double matrix of finite points, one in each row.
#' @noRd
log_density_at <- function(fit, x) UseMethod("log_density_at")

#' Turn uniform numbers into draws
#' @param u A double matrix with a row for each draw. Its first column picks a
#'   part of the estimate, and there is one more for each variable.
#' @noRd
draws_at <- function(fit, u) UseMethod("draws_at")

#' @returns A double matrix with a local maximum in each row.
#' @noRd
modes_of <- function(fit) UseMethod("modes_of")

#' @returns A list of the `mean` and `cov`.
#' @noRd
joint_moments <- function(fit) UseMethod("joint_moments")

#' The density on a grid, as [graphics::contour()] wants it
#' @param xs,ys Double vectors.
#' @noRd
surface_of <- function(fit, xs, ys) UseMethod("surface_of")

#' @export
surface_of.sandpile_joint <- function(fit, xs, ys) {
  matrix(density_at(fit, grid_rows(xs, ys)), length(xs), byrow = TRUE)
}

#' @export
density_at.sandpile_joint <- function(fit, x, log = FALSE) {
  finite <- rowSums(!is.finite(x)) == 0
  logs <- ifelse(stats::complete.cases(x), -Inf, NA_real_)
  if (any(finite)) {
    logs[finite] <- log_density_at(fit, x[finite, , drop = FALSE])
  }
  if (log) as.double(logs) else exp(logs)
}

#' @export
points_for.sandpile_joint <- function(fit, x, arg) {
  match_columns(x, fit$table, arg)
}

#' @export
as_data_values.sandpile_joint <- function(fit, x) {
  if (all(vapply(fit$table$units, is.null, NA))) {
    return(array(x, dim(x), list(NULL, fit$names)))
  }
  as_table_frame(x, fit$table)
}

#' @export
cdf_at.sandpile_joint <- function(fit, q, lower = TRUE) fail_joint()

#' @export
quantile_at.sandpile_joint <- function(fit, p) fail_joint()

fail_joint <- function() {
  fail("verb", c(
    "Points in several dimensions have no order, so no cumulative
     probabilities or quantiles.",
    i = "Take one variable with {.fn marginal}, or see {.fn density_region}."
  ))
}

#' @export
draw_from.sandpile_joint <- function(fit, n) {
  d <- length(fit$names)
  check_count(n * d, "n times the number of columns", 0, limits$draws)
  draws_at(fit, matrix(stats::runif(n * (d + 1)), n, d + 1))
}

#' Draws that fill the estimate more evenly than random ones, and need no seed
#'
#' Richtmyer's points: multiples of the square roots of the primes, modulo 1.
#' @noRd
even_draws <- function(fit, n = 2^15) {
  d <- length(fit$names)
  primes <- 2
  candidate <- 1
  while (length(primes) < d) {
    candidate <- candidate + 2
    if (all(candidate %% primes != 0)) primes <- c(primes, candidate)
  }
  steps <- seq_len(n) - 0.5
  draws_at(fit, cbind(steps / n, outer(steps, sqrt(primes)) %% 1))
}

#' @export
expectation.sandpile_joint <- function(fit, f) mean(f(even_draws(fit, 2^17)))

#' Add a column called `density`, renaming any variable of that name
#' @noRd
with_density <- function(frame, density) {
  names(frame) <- make.unique(c("density", names(frame)))[-1]
  frame$density <- density
  frame
}

#' @param columns A vector of distinct columns' numbers.
#' @noRd
marginal_of <- function(fit, columns) UseMethod("marginal_of")
