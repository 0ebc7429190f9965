symmetric_methods <- the$corrections

test_that("each correction is its formula, for every kernel", {
  set.seed(1)
  x <- c(0, rbeta(5, 1, 2))
  settings <- list(c(0, 1), c(0, Inf), c(-Inf, 1))
  for (i in seq_along(kernel_names)) {
    for (j in seq_along(symmetric_methods)) {
      w <- if (i %% 2 == 0) runif(6)
      expect_bounded_formula(
        x, 0.3, kernel_names[i], w, settings[[1 + (i + j) %% 3]],
        symmetric_methods[j]
      )
    }
  }
})

test_that("a kernel wider than the support is reflected often enough", {
  set.seed(2)
  for (boundary in symmetric_methods) {
    expect_bounded_formula(
      runif(5, 2, 3), 0.7, "gaussian", NULL, c(2, 3), boundary
    )
  }
  flat <- fit_kde(c(0, 0.2, 0.5, 0.8, 1), bw = 1, bounds = 0:1)
  expect_close(flat$y, rep(1, 512), 1e-6)
})

test_that("the beta and gamma kernels are their formulas", {
  set.seed(3)
  for (n in c(7, 3000)) {
    x <- rbeta(n, 1.2, 3)
    w <- if (n == 7) runif(n)
    t <- c(0, 1e-4, runif(20), 1)
    for (boundary in setdiff(boundary_methods(), symmetric_methods)) {
      bounds <- c(0, if (boundary == "gamma") Inf else 1)
      if (n == 7) {
        expect_bounded_formula(
          2 + 3 * x, 0.1, "gaussian", w, 2 + 3 * bounds, boundary
        )
      }
      for (b in c(0.002, 0.05)) {
        fit <- fit_kde(
          x,
          h = b, bounds = bounds, boundary = boundary, weights = w
        )
        raw <- plain_asymmetric(t, x, b, w, bounds, boundary)
        found <- ddens(t, fit)
        expect_close(found / max(found), raw / max(raw), 1e-7, boundary)
        expect_close(area_under(fit$x, fit$y), 1, 0.01)
      }
    }
  }
  expect_bounded_formula(-rexp(6), 0.2, "gaussian", NULL, c(-Inf, 0), "gamma")
})

test_that("reflection gives the checked value", {
  fit <- fit_kde(qexp(ppoints(200)), "nrd0", bounds = c(0, Inf))
  expect_close(ddens(0, fit), 0.825597, 1e-6)
  expect_close(area_under(fit$x, fit$y), 1, 0.002)
  expect_snapshot(fit)
})

test_that("every method draws, averages and repeats like a distribution", {
  set.seed(4)
  x <- rbeta(40, 1, 3)
  counts <- rpois(40, 1)
  for (boundary in boundary_methods()) {
    bounds <- c(0, if (boundary == "gamma") Inf else 1)
    fit_to <- function(x, ...) {
      fit_kde(x, h = 0.1, bounds = bounds, boundary = boundary, ...)
    }
    fit <- fit_to(x, weights = counts, weight_type = "frequency")
    expect_equal(
      ddens(x, fit), ddens(x, fit_to(rep(x, counts))),
      tolerance = 1e-7
    )
    draws <- rdens(2000, fit)
    expect_true(all(draws >= 0 & draws <= bounds[2]))
    expect_close(mean(draws), expected_value(fit), 0.015, boundary)
    expect_equal(qdens(0:1, fit), bounds)
  }
})

test_that("a jump at a bound does not shrink the automatic bandwidth", {
  set.seed(5)
  x <- rexp(5000)
  expect_gt(fit_kde(x, bounds = c(0, Inf))$bw, 1.5 * fit_kde(x)$bw)
  u <- runif(5000)
  expect_gt(expect_silent(fit_kde(u, bounds = 0:1))$bw, 3 * fit_kde(u)$bw)
})

test_that("correcting an edge lowers the error", {
  set.seed(6)
  t <- ppoints(100)
  error <- function(x, ...) mean((ddens(t, fit_kde(x, ...)) - dbeta(t, 1, 3))^2)
  errors <- replicate(10, {
    x <- rbeta(500, 1, 3)
    c(
      error(x), error(x, bounds = 0:1),
      error(x, bounds = 0:1, boundary = "beta_modified"),
      error(x, bounds = c(0, Inf), boundary = "gamma")
    )
  })
  expect_lt(max(rowMeans(errors)[-1]), 0.6 * mean(errors[1, ]))
})

test_that("bounds that do not fit the data or the method are refused", {
  x <- c(-2, -1, 0.2, 0.5, 3)
  expect_fails(fit_kde(x, bounds = 0:1), "bounds", "3 values outside")
  expect_fails(fit_kde(x, bounds = c(4, -4)), "argument", "bounds")
  expect_fails(fit_kde(x, boundary = "linear"), "bounds")
  expect_fails(fit_kde(x, bounds = c(-4, Inf), boundary = "beta"), "bounds")
  expect_fails(fit_kde(x, bounds = c(-4, 4), boundary = "gamma"), "bounds")
  expect_fails(
    fit_kde(x, bounds = c(-4, 4), boundary = "beta", kernel = "cosine"),
    "argument"
  )
  expect_fails(fit_kde(x, bw = 1e6, bounds = c(-4, 4)), "limit")
  expect_fails(
    fit_kde(0:1, bw = 0.1, bounds = 0:1, boundary = "vanish"), "bounds",
    "no area"
  )
  on_bound <- fit_kde(c(0, 0.2, 0.5), h = 0.1, bounds = 0:1, boundary = "beta")
  expect_named(on_bound$notes, "on_bound")
  expect_equal(on_bound$n, 3)
})

test_that("beta and gamma kernels follow a crowded bulk and a sparse tail", {
  set.seed(31)
  x <- 0.01 + rlnorm(1500, 0, 2) / 1e4
  w <- rexp(length(x))
  at <- c(sample(x, 6), max(x), max(x) * 1.02)
  # The narrower has powers so large that their logarithms need a series.
  for (b in c(1e-5, 2e-8)) {
    logs <- list(
      beta = function(t) dbeta(x, t / b + 1, (1 - t) / b + 1, log = TRUE),
      gamma = function(t) dgamma(x, t / b + 1, scale = b, log = TRUE)
    )
    for (boundary in names(logs)) {
      fit <- fit_kde(x,
        h = b, bounds = c(0, if (boundary == "beta") 1 else Inf),
        boundary = boundary, weights = w, n = 2
      )
      expected <- vapply(at, function(t) {
        terms <- logs[[boundary]](t)
        max(terms) + log(weighted.mean(exp(terms - max(terms)), w))
      }, 0) - log(unscaled_area(fit))
      for (simd in available_simd()) {
        withr::local_options(sandpile.simd = simd)
        expect_lt(max(abs(ddens(at, fit, log = TRUE) - expected)), 1e-6)
      }
    }
  }
})
