# The protocol's defaults on the line: a density, and perhaps point masses.

#' @export
point_masses_of.sandpile_estimate <- function(fit) NULL

#' @export
keep_open.sandpile_estimate <- function(fit, frame) fit

#' The functions through which the core sees an estimate's continuous part
#' @noRd
continuous_part <- function(fit) {
  fit <- keep_open(fit, parent.frame())
  masses <- point_masses_of(fit)
  list(
    density = function(x) density_at(fit, x),
    cdf = function(q) cdf_at(fit, q) - mass_up_to(q, masses)
  )
}

#' @export
cdf_at.sandpile_estimate <- function(fit, q, lower = TRUE) {
  support <- support_of(fit)
  at <- within_bounds(q, range(support))
  edges <- sort(unique(c(support, at)))
  areas <- cpp_areas_between(continuous_part(fit)$density, edges)
  tails <- if (lower) cumsum(c(0, areas)) else rev(cumsum(c(0, rev(areas))))
  on_masses <- mass_in_tail(q, point_masses_of(fit), lower)
  pmin(tails[match(at, edges)] + on_masses, 1)
}

#' @export
quantile_at.sandpile_estimate <- function(fit, p) {
  ends <- range(support_of(fit), point_masses_of(fit)$x)
  settled <- p <= cdf_at(fit, ends[1])
  cpp_first_passing(
    function(x, i) cdf_at(fit, x) >= p[i],
    ends[1 + (p == 1)], ends[2 - settled]
  )
}

#' @export
draw_from.sandpile_estimate <- function(fit, n, even = FALSE) {
  quantile_at(fit, stats::runif(n))
}

#' @export
expectation.sandpile_estimate <- function(fit, f) {
  found <- cpp_integrate_against(
    continuous_part(fit), function(x) f(x), unique(support_of(fit))
  )
  if (length(found$undefined) > 0) {
    fail("argument", c(
      "{.arg f} must be finite wherever the estimate has mass, but at
       {format_number(found$undefined[1])} it is {found$undefined[2]}.",
      i = "A smoothed estimate reaches beyond the range of the data."
    ))
  }
  if (!found$accurate) {
    caution("integral", "{.arg f} varies too fast for its mean to be found
                         accurately.")
  }
  found$value + sum_over_masses(point_masses_of(fit), f)
}

#' @export
moments_of.sandpile_estimate <- function(fit) {
  fit <- keep_open(fit, environment())
  # Centred first, so that a large offset costs no digits.
  centre <- quantile_at(fit, 0.5)
  if (!is.finite(centre)) centre <- 0
  shift <- expectation(fit, function(x) x - centre)
  # Scaled too, so that the squares neither overflow nor vanish.
  scale <- max(abs(quantile_at(fit, c(0.01, 0.99)) - centre), abs(shift))
  if (!isTRUE(scale > 0 && scale < Inf)) scale <- 1
  variance <- expectation(fit, function(x) ((x - centre - shift) / scale)^2)
  list(mean = centre + shift, sd = scale * sqrt(variance))
}

# Several points to each pixel of a plot.
outline_points <- 4096

#' @export
outline_of.sandpile_estimate <- function(fit) {
  support <- unique(support_of(fit))
  x <- subdivide(support, ceiling(outline_points / length(support)))
  list(x = x, y = density_at(fit, x), exact = FALSE)
}

#' @export
modes_of.sandpile_estimate <- function(fit) {
  fit <- keep_open(fit, environment())
  outline <- outline_of(fit)
  if (!outline$exact && on_circle(fit)) {
    return(peaks_on_circle(fit, outline))
  }
  if (!outline$exact) {
    return(cpp_find_peaks(continuous_part(fit)$density, outline))
  }
  tops <- cpp_find_tops(outline$y)
  outline$x[tops$first] / 2 + outline$x[tops$last] / 2
}

# So many slices of the line give a level's mass to about 0.001.
level_slices <- 3e4

#' @export
level_sets.sandpile_estimate <- function(fit) {
  fit <- keep_open(fit, environment())
  knots <- unique(outline_of(fit)$x)
  edges <- subdivide(knots, ceiling(level_slices / length(knots)))
  # A point mass is higher than any density.
  tabled_level_sets(
    c(density_at(fit, midpoints(edges), log = TRUE), Inf),
    c(
      pmax(diff(continuous_part(fit)$cdf(edges)), 0),
      mass_up_to(Inf, point_masses_of(fit))
    )
  )
}

#' @export
as.data.frame.sandpile_estimate <- function(x, ...) {
  x <- current_format(x)
  curve <- if (is.null(x[["y"]])) outline_of(x) else x
  new_frame(x = with_unit(curve$x, x$unit), density = curve$y)
}
