# Point masses, and the protocol's defaults for estimates with nothing else.

#' @param masses A result of `point_masses_of()`, which may be `NULL`.
#' @noRd
mass_probabilities <- function(masses) {
  masses$prob %||% diff(c(0, masses$cumulative))
}

mass_up_to <- function(q, masses) {
  if (is.null(masses)) {
    return(0)
  }
  passed <- count_up_to(q, masses$x)
  masses$cumulative[pmax(passed, 1)] * (passed > 0)
}

mass_in_tail <- function(q, masses, lower) {
  passed <- mass_up_to(q, masses)
  if (lower) passed else mass_up_to(Inf, masses) - passed
}

sum_over_masses <- function(masses, f) {
  if (is.null(masses)) 0 else sum(mass_probabilities(masses) * f(masses$x))
}

#' The point masses that stand beside a density, and so above it; or `NULL`
#' @noRd
spikes_of <- function(fit) if (!is_discrete(fit)) point_masses_of(fit)

#' @export
density_at.sandpile_discrete <- function(fit, x, log = FALSE, ...) {
  masses <- point_masses_of(fit)
  prob <- c(0, mass_probabilities(masses))[match(x, masses$x, nomatch = 0) + 1]
  prob[is.na(x)] <- NA
  if (log) log(prob) else prob
}

#' @export
cdf_at.sandpile_discrete <- function(fit, q, lower = TRUE) {
  below <- mass_up_to(q, point_masses_of(fit))
  if (lower) below else 1 - below
}

#' @export
quantile_at.sandpile_discrete <- function(fit, p) {
  masses <- point_masses_of(fit)
  # A step that reaches p but for rounding counts as reaching it.
  short <- count_up_to(p * (1 - 8 * .Machine$double.eps), masses$cumulative)
  masses$x[ifelse(p == 1, length(masses$x), short + 1)]
}

#' @export
draw_from.sandpile_discrete <- function(fit, n, even = FALSE) {
  masses <- point_masses_of(fit)
  masses$x[draw_indices(n, length(masses$x), mass_probabilities(masses))]
}

#' @export
expectation.sandpile_discrete <- function(fit, f) {
  sum_over_masses(point_masses_of(fit), f)
}

#' @export
outline_of.sandpile_discrete <- function(fit) {
  x <- point_masses_of(fit)$x
  list(x = x, y = density_at(fit, x), exact = TRUE)
}

#' @export
modes_of.sandpile_discrete <- function(fit) {
  outline <- outline_of(fit)
  tops <- cpp_find_tops(outline$y)
  outline$x[sequence(tops$last - tops$first + 1, tops$first)]
}

#' @export
level_sets.sandpile_discrete <- function(fit) {
  prob <- outline_of(fit)$y
  tabled_level_sets(log(prob), prob)
}
