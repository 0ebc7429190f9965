with_zeros <- c(numeric(30), qgamma(ppoints(70), 1.5, 0.3))

test_that("log1p and sqrt reflect at 0, and put no mass below it", {
  slopes <- list(
    log1p = function(t) 1 / (1 + t), sqrt = function(t) 1 / (2 * sqrt(t))
  )
  t <- c(0.361, 0.5, 3, 40)
  for (name in names(slopes)) {
    to <- match.fun(name)
    mirrored <- c(to(with_zeros), -to(with_zeros))
    fit <- expect_silent(fit_kde(with_zeros, 0.3, transform = name))
    expect_equal(
      ddens(t, fit), 2 * plain_density(to(t), mirrored, 0.3) * slopes[[name]](t)
    )
    expect_equal(pdens(t, fit), 2 * plain_cdf(to(t), mirrored, 0.3) - 1)
    expect_equal(ddens(c(-Inf, -2, -1e-9, NA, Inf), fit), c(0, 0, 0, NA, 0))
    expect_equal(pdens(c(-2, -1e-9, 0, NA, Inf), fit), c(0, 0, 0, NA, 1))
    expect_equal(qdens(0:1, fit), c(0, Inf))
    expect_equal(fit$bounds, c(0, Inf))
    expect_equal(find_modes(fit)$location[1], 0)
    expect_equal(fit$x[1], 0)
    expect_close(area_under(fit$x, fit$y), 1, 0.01)
    expect_true(all(is.finite(outlier_scores(fit)$log_density)))
    set.seed(1)
    draws <- rdens(2000, fit)
    expect_gt(ks.test(draws, function(q) pdens(q, fit))$p.value, 0.01)
  }
})

test_that("the square root's density is finite at 0, and matches its CDF", {
  for (boundary in the$corrections) {
    fit <- fit_kde(with_zeros, 0.3, transform = "sqrt", boundary = boundary)
    expect_equal(ddens(0, fit), ddens(1e-14, fit))
    for (t in c(0.001, 0.02, 0.5)) {
      area <- integrate(ddens, 0, t, fit, rel.tol = 1e-9)$value
      expect_equal(area, pdens(t, fit), tolerance = 1e-6, label = boundary)
      expect_equal(qdens(pdens(t, fit), fit), t, tolerance = 1e-6)
    }
  }
  far <- fit_kde(100 + 10 * z(50), transform = "sqrt")
  expect_equal(ddens(0, far), 0)
  expect_equal(nrow(find_modes(far)), 1)
})

test_that("bounds that are given hold on the new scales", {
  for (name in c("log1p", "sqrt", "asinh")) {
    for (bounds in list(c(0, 0.01), c(0.001, 0.01))) {
      fit <- fit_kde(2:9 / 1000, 0.3, transform = name, bounds = bounds)
      expect_equal(qdens(0:1, fit), bounds)
      expect_equal(integrate(ddens, bounds[1], bounds[2], fit)$value, 1)
    }
  }
  expect_gt(pdens(-0.5, fit_kde(c(-0.5, 0, 3), transform = "log1p")), 0.1)
})

test_that("the new scales reach values of any size", {
  for (size in c(1e-200, 1e200)) {
    for (name in c("log1p", "sqrt", "asinh")) {
      x <- size * if (name == "asinh") sinh(z(40)) else qexp(ppoints(40))
      fit <- expect_silent(fit_kde(x, transform = name))
      expect_close(area_under(fit$x, fit$y), 1, 0.01)
    }
  }
})

test_that("the square root raises no spike where the density starts at 0", {
  fit <- fit_kde(qgamma(ppoints(500), 2), transform = "sqrt")
  expect_lt(ddens(0, fit), ddens(1, fit) / 3)
  expect_close(find_modes(fit)$location[1], 1, 0.2)
})
