# Estimates smoothed on another scale. The verbs pass through to `$transformed`,
# an ordinary estimate on that scale.

new_transformed_kde <- function(sample, request, grid, name) {
  name <- check_choice(name, "transform", names(transformations))
  moved <- transformed_rows(sample, name, request$bounds)
  request$bounds <- moved$bounds
  inner <- new_kde(
    derived_sample(sample, moved$values, moved$weights), request,
    list(adapt = TRUE)
  )
  wrap_transformed_kde(inner, sample, moved$scale, grid)
}

#' @returns A list of the `scale` of the smoothing, and of the `values`,
#'   `weights` and `bounds` there.
#' @noRd
transformed_rows <- function(sample, name, bounds) {
  scale <- c(transform = name, transform_support(name, sample, bounds))
  rows <- finite_rows(sample)
  map <- transformation_of(scale)
  list(
    scale = scale, values = map$forward(rows$values), weights = rows$weights,
    bounds = to_smoothing_scale(scale, scale$bounds, map)
  )
}

#' An estimate in the data's units, from the `inner` one on another scale
#' @param scale A list of the `transform`, its `domain` and the `bounds`; and
#'   the `bw` that shaped the map, if that is not the inner estimate's.
#' @noRd
wrap_transformed_kde <- function(inner, sample, scale, grid) {
  fit <- undrawn_transformed_kde(inner, sample, scale, grid)
  drawn_transformed_kde(fit, density_at.sandpile_transformed(fit, fit$x))
}

#' @returns A list of all its fields but the heights.
#' @noRd
undrawn_transformed_kde <- function(inner, sample, scale, grid) {
  fields <- unclass(inner)
  fields$name <- paste0(scale$transform, "(", sample$name, ")")
  fields$sample$name <- fields$name
  shared <- c(
    "bw", "h", "kernel", "bw_method", "bw_solver", "adjust", "boundary", "notes"
  )
  fit <- c(
    fields[shared], scale[c("transform", "domain", "bounds")],
    join_bw = scale[["bw"]],
    list(default_grid = grid$adapt, sample = kept_sample(sample)),
    sample_fields(sample),
    list(transformed = `oldClass<-`(fields, oldClass(inner)))
  )
  fit$x <- data_scale_points(fit, fields$x)
  if (!grid$adapt) fit$x <- grid_points(grid, range(fit$x), fit$unit)
  fit
}

#' @param y A double vector: the density on the grid.
#' @noRd
drawn_transformed_kde <- function(fit, y) {
  fit$y <- y
  if (fit$default_grid && !"grid" %in% names(fit$notes)) {
    area <- sum(gaps_of(fit$x) * midpoints(y))
    fit$notes <- c(fit$notes, caution_grid(area))
  }
  new_object(
    fit, c("sandpile_transformed", "sandpile_kde", "sandpile_estimate")
  )
}

#' Take points back to the data's scale, with more if the map bends between them
#' @param s An increasing double vector on the transformed scale.
#' @noRd
data_scale_points <- function(fit, s) {
  map <- transformation_of(fit)
  ends <- within_bounds(ends_of(s), map$limits)
  bends <- map$bends(ends)
  if (max(gaps_of(s), 0) > min(gaps_of(bends), Inf)) s <- c(s, bends)
  x <- from_smoothing_scale(fit, within_bounds(s, ends), map)
  if (is.unsorted(x, strictly = TRUE)) sort(unique(x)) else x
}

#' @export
density_at.sandpile_transformed <- function(fit, x, log = FALSE, ...) {
  s <- to_smoothing_scale(fit, x)
  # By logarithms: a tail too small to matter there may be stretched tall here.
  logs <- stretched(density_at(fit$transformed, s, log = TRUE), fit, x, s)
  if (log) logs else exp(logs)
}

#' Log-densities at `x`, from the `logs` at their places `s` on the other scale
#' @noRd
stretched <- function(logs, fit, x, s) {
  logs <- logs + transformation_of(fit)$log_slope(x, s)
  logs[is.infinite(s) | x < fit$domain[1]] <- -Inf
  logs
}

#' @export
cdf_at.sandpile_transformed <- function(fit, q, lower = TRUE) {
  cdf_at(fit$transformed, to_smoothing_scale(fit, q), lower)
}

# A quantile that misses by more than the CDF's own error is sought again, among
# a few doubles of its transform.
quantile_miss <- 1e-9
quantile_bracket <- 16 * .Machine$double.eps

#' @export
quantile_at.sandpile_transformed <- function(fit, p) {
  s <- quantile_at(fit$transformed, p)
  x <- from_smoothing_scale(fit, s)
  # Beside a large offset many values share one transform, and the CDF climbs in
  # steps. The quantile is then where it steps past p.
  off <- which(is.finite(s) & abs(cdf_at(fit, x) - p) > quantile_miss)
  near <- function(side) {
    from_smoothing_scale(fit, s[off] + side * abs(s[off]) * quantile_bracket)
  }
  x[off] <- cpp_first_passing(
    function(at, i) cdf_at(fit, at) >= p[off][i], near(-1), near(1)
  )
  x
}

#' @export
draw_from.sandpile_transformed <- function(fit, n, even = FALSE) {
  from_smoothing_scale(fit, draw_from(fit$transformed, n))
}

#' @export
expectation.sandpile_transformed <- function(fit, f) {
  expectation(fit$transformed, function(s) f(from_smoothing_scale(fit, s)))
}

#' @export
moments_of.sandpile_transformed <- function(fit) {
  # A wide kernel's tail may overflow on its way back to the data's units.
  tryCatch(
    moments_of.sandpile_estimate(fit),
    sandpile_error_argument = function(error) {
      list(mean = NA_real_, sd = NA_real_)
    }
  )
}

#' @export
outline_of.sandpile_transformed <- function(fit) {
  x <- data_scale_points(fit, fine_grid(fit$transformed))
  list(x = x, y = density_at(fit, x), exact = FALSE)
}

#' @export
describe.sandpile_transformed <- function(fit) {
  about <- describe(fit$transformed)
  restated <- c("Data", "Weights", "Bounds", "Advice")
  smoothing <- setdiff(names(about$facts), restated)
  about$facts <- c(
    describe_data(fit),
    Smoothed = paste0("on the \"", fit$transform, "\" scale"),
    about$facts[smoothing], Bounds = describe_bounds(fit)
  )
  about
}
