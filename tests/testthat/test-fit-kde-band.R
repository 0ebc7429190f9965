# The pointwise limits by their formula, away from any fading end of the data.
plain_kde_band <- function(t, x, bw, w = rep(1, length(x)), lo = -Inf) {
  p <- w / sum(w)
  n <- 1 / sum(p^2)
  over_support <- function(f) {
    stats::integrate(f, -12, min((t - lo) / bw, 12), rel.tol = 1e-10)$value
  }
  m <- vapply(0:4, function(k) over_support(function(u) u^k * dnorm(u)), 0)
  coefs <- solve(matrix(m[outer(1:3, 0:2, "+")], 3), c(1, 0, 0))
  kernel <- function(u) drop(outer(u, 0:2, "^") %*% coefs) * dnorm(u)
  roughness <- over_support(function(u) kernel(u)^2)

  u <- (t - x) / bw
  mass <- sum(p * dnorm(u))
  heavier <- (n^2 * sum(p^2 * dnorm(u)) + 0.4) / (n * mass + 0.4)
  unit <- roughness * heavier / (n * bw)
  count <- max(sum(p * kernel(u)) / bw, 0) / unit
  excess <- 5 / 18 * max(mass / m[1] / bw / unit - count, 0)
  z <- qnorm(0.975) * sqrt(1 - mass / roughness * max(2 - 1 / heavier, 0))
  limit <- function(k, z) k * (1 - 1 / (9 * k) + z / (3 * sqrt(k)))^3 - excess
  unit * c(limit(count + excess, -z), limit(count + excess + 0.5, z))
}

band_limits <- function(fit, at, simultaneous = FALSE) {
  unname(do.call(rbind, band_of(fit, at, 0.95, simultaneous)))
}

test_that("the band is its formula, with weights and at a bound", {
  withr::local_seed(1)
  x <- rnorm(3000)
  w <- exp(x / 2) * runif(3000)
  at <- c(-1.5, 0, 0.3, 2)
  expect_formula <- function(fit, at, ...) {
    plain <- vapply(at, plain_kde_band, c(0, 0), bw = 0.1, ...)
    expect_equal(band_limits(fit, at), plain, tolerance = 1e-5)
  }
  expect_formula(fit_kde(x, bw = 0.1), at, x = x)
  expect_formula(fit_kde(x, bw = 0.1, weights = w), at, x = x, w = w)
  for (boundary in c("reflect", "truncate", "linear")) {
    fit <- fit_kde(abs(x), bw = 0.1, bounds = c(0, Inf), boundary = boundary)
    expect_formula(fit, c(0, 0.03, 0.2, 1), x = abs(x), lo = 0)
  }
})

test_that("the band follows units, frequencies and sketches", {
  withr::local_seed(2)
  x <- rgamma(500, 3)
  at <- c(-1, 0.5, 2, 6, 30)
  band <- function(x, at, ...) band_limits(fit_kde(x, ...), at, TRUE)
  usual <- band(x, at)
  expect_equal(band(x * 1e-60, at * 1e-60) * 1e-60, usual, tolerance = 1e-3)
  expect_equal(band(x + 1.7e9, at + 1.7e9), usual, tolerance = 1e-3)
  expect_equal(band(sketch_sample(x), at), usual, tolerance = 1e-3)
  expect_equal(band(x, at, weights = rep(1e200, 500)), usual, tolerance = 1e-3)
  expect_equal(band(x, at, kernel = "epanechnikov"), usual, tolerance = 1e-3)
  expect_equal(band(x, at[3]), usual[, 3, drop = FALSE])

  counts <- rep(1:2, 250)
  expect_equal(
    band(x, at, bw = 0.1, weights = counts, weight_type = "frequency"),
    band(rep(x, counts), at, bw = 0.1)
  )
  w <- exp(x / 3)
  expect_equal(
    band(sketch_sample(x, weights = w), at, bw = 0.2),
    band(x, at, bw = 0.2, weights = w),
    tolerance = 1e-3
  )
})

test_that("too wide a bandwidth, or one within the rounding, is not used", {
  withr::local_seed(3)
  x <- rnorm(1000)
  usual <- band_limits(fit_kde(x), -2:2)
  expect_equal(band_limits(fit_kde(x, adjust = 4), -2:2), usual)
  expect_equal(band_limits(fit_kde(x, bw = 3), -2:2), usual)

  many <- c(NA, rnorm(5e4))
  expect_equal(
    band_bandwidth(fit_kde(many, bw = 3, na.rm = TRUE)),
    fit_kde(many, na.rm = TRUE)$bw,
    tolerance = 0.1
  )

  between <- band_limits(fit_kde(round(x * 2) / 2, bw = 0.02), 0.25)
  expect_lt(between[1], dnorm(0.25))
  expect_gt(between[2], dnorm(0.25))
})

test_that("every kind of fit has finite limits, and 0 outside its bounds", {
  withr::local_seed(4)
  x <- rbeta(200, 2, 3)
  both <- setdiff(boundary_methods(), "gamma")
  fits <- c(
    lapply(both, function(b) fit_kde(x, bounds = 0:1, boundary = b)),
    lapply(names(transformations), function(name) {
      fit_kde(x, bounds = 0:1, transform = name)
    }),
    list(
      fit_kde(x, bounds = c(0, Inf), boundary = "gamma"),
      fit_kde(c(x, 1e9), bounds = c(0, Inf)), fit_kde(x, transform = "log"),
      fit_kde(0.5, bw = 50, bounds = 0:1),
      fit_kde(rep(0:1, 20), bounds = 0:1)
    )
  )
  for (fit in fits) {
    band <- band_limits(fit, c(-1e308, -1, 0, 1e-300, 0.4, 1, 1e308), TRUE)
    expect_true(all(is.finite(band) & band >= 0 & band[c(1, 1), ] <= band))
    expect_equal(band[, 1:2], matrix(0, 2, 2))
    expect_gt(band[2, 5], band[1, 5])
    expect_length(band_limits(fit, numeric()), 0)
  }
})

test_that("the band covers the true density, to the ends of the grid", {
  withr::local_seed(5)
  cases <- list(
    list(function() fit_kde(rnorm(200)), dnorm),
    list(function() fit_kde(rgamma(2000, 2)), function(x) dgamma(x, 2)),
    list(function() fit_kde(rexp(500)), dexp),
    list(function() fit_kde(rexp(200), transform = "sqrt"), dexp),
    list(function() fit_kde(rlnorm(200), transform = "log"), dlnorm),
    list(
      function() fit_kde(rbeta(200, 2, 2), bounds = 0:1),
      function(x) dbeta(x, 2, 2)
    )
  )
  for (case in cases) {
    covered <- replicate(60, {
      band <- density_band(case[[1]](), type = "simultaneous")
      truth <- case[[2]](band$x)
      all(band$lower <= truth & truth <= band$upper)
    })
    expect_gte(mean(covered), 0.85)
  }
})
