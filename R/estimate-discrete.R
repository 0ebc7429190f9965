# The verbs for estimates that put their mass on separate points.

#' @returns A list of the increasing points `x`, the `cumulative` probability at
#'   each, and perhaps each one's `prob`.
#' @noRd
point_masses_of <- function(fit) UseMethod("point_masses_of")

atom_probabilities <- function(atoms) {
  atoms$prob %||% diff(c(0, atoms$cumulative))
}

#' @export
cdf_at.sandpile_discrete <- function(fit, q, lower = TRUE) {
  atoms <- point_masses_of(fit)
  passed <- count_up_to(q, atoms$x)
  below <- atoms$cumulative[pmax(passed, 1)] * (passed > 0)
  if (lower) below else 1 - below
}

#' @export
quantile_at.sandpile_discrete <- function(fit, p) {
  atoms <- point_masses_of(fit)
  # A step that reaches p but for rounding counts as reaching it.
  short <- count_up_to(p * (1 - 8 * .Machine$double.eps), atoms$cumulative)
  atoms$x[ifelse(p == 1, length(atoms$x), short + 1)]
}

#' @export
draw_from.sandpile_discrete <- function(fit, n) {
  atoms <- point_masses_of(fit)
  atoms$x[draw_indices(n, length(atoms$x), atom_probabilities(atoms))]
}

#' @export
expectation.sandpile_discrete <- function(fit, f) {
  atoms <- point_masses_of(fit)
  sum(atom_probabilities(atoms) * f(atoms$x))
}

#' @export
outline_of.sandpile_discrete <- function(fit) {
  x <- point_masses_of(fit)$x
  list(x = x, y = density_at(fit, x), exact = TRUE)
}
