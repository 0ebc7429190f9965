# The boundary methods, written plainly. Each is given before scaling.

plain_images <- function(t, x, h, kernel, w, bounds, sign) {
  f <- function(t) plain_density(t, x, h, kernel, w)
  if (!all(is.finite(bounds))) {
    return(f(t) + sign * f(2 * bounds[is.finite(bounds)] - t))
  }
  repeats <- ceiling(15 * h / diff(bounds))
  shifts <- 2 * diff(bounds) * (-repeats:repeats)
  rowSums(
    vapply(shifts, function(s) f(t + s) + sign * f(2 * bounds[1] - t + s), t)
  )
}

plain_partial_moment <- function(t, j, h, kernel, bounds) {
  lo <- pmax((t - bounds[2]) / h, -40)
  hi <- pmin((t - bounds[1]) / h, 40)
  knots <- c(-40, -10, -4, -1, 0, 1, 4, 10, 40)
  knots <- pmin(outer(lo, knots, pmax), hi)
  f <- function(u) u^j * plain_kernels[[kernel]](u)
  rowSums(matrix(legendre_panels(f, c(knots[, -9]), c(knots[, -1])), ncol = 8))
}

chen_shape <- function(t, b) {
  near <- pmin(t, 2 * b)
  ifelse(
    t >= 2 * b, t / b,
    2 * b^2 + 2.5 - sqrt(4 * b^4 + 6 * b^2 + 2.25 - near^2 - near / b)
  )
}

plain_asymmetric <- function(t, x, b, w, bounds, boundary) {
  if (boundary == "gamma") {
    bound <- bounds[is.finite(bounds)]
    kernel <- function(at) {
      dgamma(abs(x - bound), abs(at - bound) / b + 1, scale = b)
    }
  } else {
    unit <- function(v) (v - bounds[1]) / diff(bounds)
    shape <- if (boundary == "beta") function(t, b) t / b + 1 else chen_shape
    kernel <- function(at) {
      dbeta(unit(x), shape(unit(at), b), shape(1 - unit(at), b))
    }
  }
  vapply(t, function(at) sum(shares(x, w) * kernel(at)), 0)
}

plain_corrected <- function(t, x, h, kernel, w, bounds, boundary) {
  a <- function(j) plain_partial_moment(t, j, h, kernel, bounds)
  f <- plain_density(t, x, h, kernel, w)
  cdf <- function(at) plain_kernel_cdfs[[kernel]]((at - x) / h)
  switch(boundary,
    reflect = plain_images(t, x, h, kernel, w, bounds, 1),
    vanish = plain_images(t, x, h, kernel, w, bounds, -1),
    renormalize = f / a(0),
    truncate = plain_density(
      t, x, h, kernel, shares(x, w) / (cdf(bounds[2]) - cdf(bounds[1]))
    ),
    linear = {
      tilted <- function(u) u * plain_kernels[[kernel]](u)
      first <- plain_mean(t, x, h, tilted, w) / h
      moments <- lapply(0:2, a)
      l <- (moments[[3]] * f - moments[[2]] * first) /
        (moments[[1]] * moments[[3]] - moments[[2]]^2)
      r <- f / moments[[1]]
      ifelse(r > 0, r * exp(l / r - 1), 0)
    },
    plain_asymmetric(t, x, h, w, bounds, boundary)
  )
}

# Holds a bounded fit to its formula, scaled to area 1, and its verbs likewise.
expect_bounded_formula <- function(x, h, kernel, w, bounds, boundary) {
  label <- paste(boundary, kernel, toString(bounds))
  fit <- fit_kde(
    x,
    h = h, kernel = kernel, bounds = bounds, boundary = boundary, weights = w
  )
  raw <- function(t) plain_corrected(t, x, h, kernel, w, bounds, boundary)
  ends <- within_bounds(range(x) + c(-24, 24) * max(h, fit$bw), bounds)
  kinks <- c(
    x, x - h, x + h, bounds + c(h, -h), bounds + 2 * c(h, -h) * diff(bounds)
  )
  kinks <- c(
    kinks, outer(2 * bounds, kinks, "-"), seq(ends[1], ends[2], length.out = 25)
  )
  knots <- within_bounds(kinks[is.finite(kinks)], ends)
  area <- legendre_sum(raw, knots)
  t <- c(
    ends, runif(8, min(x), max(x)), ends + c(0.3, -0.3) * min(h, diff(ends))
  )
  expected <- raw(t) / area
  expect_close(ddens(t, fit), expected, 1e-6 * max(expected), label)
  seen <- expected > 1e-6
  expect_close(
    ddens(t, fit, log = TRUE)[seen], log(expected[seen]), 1e-5, label
  )
  below <- legendre_sum(raw, pmin(knots, t[3])) / area
  expect_close(pdens(c(t[3], bounds), fit), c(below, 0, 1), 1e-6, label)
  expect_close(pdens(qdens(1:4 / 5, fit), fit), 1:4 / 5, 1e-7, label)
  expect_equal(ddens(bounds + c(-1e-9, 1e-9), fit), c(0, 0))
}
