# Where a kernel density estimate is drawn.

#' The range beyond which each of the estimate's tails has at most `mass`
#'
#' It reaches at least three bandwidths from the data, as `density()` does.
#' @noRd
kde_extent <- function(fit, mass) {
  if (fit$kernel == "beta") {
    return(fit$bounds)
  }
  margin <- if (fit$kernel == "gamma") {
    farthest <- max(distance_from_bound(fit$range, fit$bounds))
    (sqrt(farthest) + (0.5 - stats::qnorm(mass) / 2) * sqrt(fit$h))^2 - farthest
  } else {
    max(3 * fit$bw, fit$h * kernel_reach(fit$kernel, mass))
  }
  within_bounds(fit$range + c(-margin, margin), fit$bounds)
}

#' The points that the user asked for, or the ends between which to adapt
#' @param ends A double vector of two: the defaults for `from` and `to`.
#' @noRd
grid_points <- function(grid, ends, unit) {
  if (grid$adapt) {
    return(ends)
  }
  if (!is.null(grid$from)) ends[1] <- check_position(grid$from, "from", unit)
  if (!is.null(grid$to)) ends[2] <- check_position(grid$to, "to", unit)
  if (ends[1] > ends[2]) {
    shown <- format_position(ends, unit)
    fail("argument", "{.arg from} ({shown[1]}) must not be above {.arg to}
                      ({shown[2]}).")
  }
  seq(ends[1], ends[2], length.out = grid$n)
}

#' @returns A note if the drawn curve's `area` is not 1; otherwise `NULL`.
#' @noRd
caution_grid <- function(area) {
  if (isTRUE(abs(area - 1) <= 0.01)) {
    return(NULL)
  }
  note <- paste0(
    "The estimate has detail too fine for a grid to show: ",
    "the area under the drawn curve is ", format_number(area), "."
  )
  caution("grid", c(
    "{note}",
    i = "{.fn ddens} and {.fn pdens} are still exact. To draw the curve, use a
         larger bandwidth or give {.arg from} and {.arg to}."
  ))
  c(grid = note)
}

#' Points so close, wherever there is mass, that no mode falls between them
#' @noRd
fine_grid <- function(fit) {
  values <- run_core(cpp_tally, fit$sample)$values
  if (is_asymmetric(fit$kernel)) {
    return(asymmetric_grid(fit, values))
  }
  reach <- fit$h * kernel_reach(fit$kernel, 1e-4)
  has_kinks <- fit$kernel != "gaussian" && length(values) <= 1e5
  kinks <- if (has_kinks) c(values - fit$h, values, values + fit$h)
  ends <- kde_extent(fit, 1e-16)
  if (has_kinks && fit$kernel == "rectangular") {
    # Flat between its jumps, with values of no meaning exactly at them.
    kinks <- c(kinks, 2 * fit$bounds[1] - kinks, 2 * fit$bounds[2] - kinks)
    kinks <- sort(within_bounds(c(kinks, ends), ends))
    return(c(ends[1], midpoints(kinks)[diff(kinks) > 1e-9 * fit$h], ends[2]))
  }
  points <- c(lattice_near(values, fit$bw / 4, reach), kinks, ends)
  with_midpoints(within_bounds(points, ends))
}

#' Points of a lattice, at most `step` apart, within `reach` of the `values`
#' @param values An increasing double vector.
#' @noRd
lattice_near <- function(values, step, reach) {
  step <- 2^floor(log2(step))
  steps <- ceiling(reach / step)
  spacing <- step * 2^floor(log2(steps))
  cells <- round(values / spacing)
  centres <- ifelse(abs(cells) < 2^52, cells * spacing, values)
  centres <- centres[c(TRUE, diff(centres) > 0)]
  offsets <- step * seq(-ceiling(1.5 * steps), ceiling(1.5 * steps))
  check_count(
    length(centres) * length(offsets), "the number of points to search",
    most = limits$grid
  )
  unique(as.vector(outer(offsets, centres, "+")))
}

with_midpoints <- function(points) {
  points <- sort(unique(points))
  sort(unique(c(points, midpoints(points))))
}

#' A beta or gamma kernel has much the same width everywhere on the scale of the
#' square root, or its arcsine
#' @noRd
asymmetric_grid <- function(fit, values) {
  bounds <- fit$bounds
  near <- function(angles) {
    pmax(lattice_near(sort(angles), sqrt(fit$h) / 16, 2.5 * sqrt(fit$h)), 0)
  }
  if (fit$kernel == "beta") {
    angles <- near(asin(sqrt((values - bounds[1]) / diff(bounds))))
    points <- bounds[1] + diff(bounds) * sin(pmin(angles, pi / 2))^2
  } else {
    distances <- near(sqrt(distance_from_bound(values, bounds)))^2
    side <- which(is.finite(bounds))
    points <- bounds[side] + c(1, -1)[side] * distances
  }
  with_midpoints(within_bounds(c(points, kde_extent(fit, 1e-16)), bounds))
}
