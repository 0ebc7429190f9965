# Holds both derivatives of a fit, and of its logarithm, to those of `density`,
# a function that needs no scaling to area 1.
expect_differences <- function(fit, density, t, step, orders, label) {
  scale <- max(ddens(t, fit)) / max(density(t))
  slope <- function(t) differenced(density, t, step)
  ratios <- cbind(slope(t), differenced(slope, t, step)) / density(t)
  logs <- cbind(ratios[, 1], ratios[, 2] - ratios[, 1]^2)
  for (order in orders) {
    expected <- ratios[, order] * density(t) * scale
    expect_within_peak(ddens(t, fit, deriv = order), expected, 1e-6, label)
    expect_within_peak(ddens(t, fit, TRUE, order), logs[, order], 1e-6, label)
  }
}

test_that("every kernel's derivatives follow the formula on hard data", {
  set.seed(1)
  samples <- awkward_samples(300)
  samples$huge <- list(x = 1e90 * rnorm(300), h = 2e89)
  for (name in names(samples)) {
    x <- samples[[name]]$x
    h <- samples[[name]]$h
    w <- if (name %in% c("humps", "cauchy")) rexp(length(x))
    t <- points_near(x, h, 6)
    for (kernel in names(kernel_formulas)) {
      fit <- fit_kde(x, h = h, kernel = kernel, weights = w, n = 2)
      for (order in orders_of(kernel)) {
        expect_within_peak(
          ddens(t, fit, deriv = order),
          plain_derivative(t, x, h, order, kernel, w), 1e-9,
          paste(name, kernel, order)
        )
      }
    }
  }
})

test_that("a large sample's quicker routes agree, on kinks too", {
  set.seed(2)
  values <- c(-32:32 / 16, rnorm(200))
  counts <- 300 + rpois(length(values), 200)
  x <- rep(values, counts)
  t <- c(-1, 0, 0.25, 2.5, rnorm(8))
  for (kernel in names(kernel_formulas)) {
    fit <- fit_kde(x, h = 0.5, kernel = kernel, n = 2)
    for (order in orders_of(kernel)) {
      expect_within_peak(
        ddens(t, fit, deriv = order),
        plain_derivative(t, values, 0.5, order, kernel, counts), 1e-9, kernel
      )
    }
  }
})

test_that("a kernel's centre is level, and its edge is outside it", {
  slopes <- function(kernel) {
    ddens(c(-1, -0.5, 0, 1), fit_kde(0, h = 1, kernel = kernel), deriv = 1)
  }
  expect_equal(slopes("triangular"), c(0, 1, 0, 0))
  expect_equal(slopes("epanechnikov"), c(0, 0.75, 0, 0))
  expect_identical(slopes("exponential")[3], 0)
})

test_that("a derivative that would miss jumps is refused", {
  with_kernel <- function(kernel, ...) fit_kde(1:9, h = 2, kernel = kernel, ...)
  expect_fails(
    ddens(1, with_kernel("rectangular"), deriv = 1), "verb", "epanechnikov"
  )
  for (kernel in c("exponential", "triangular", "epanechnikov", "optcosine")) {
    expect_fails(ddens(1, with_kernel(kernel), deriv = 2), "verb", "biweight")
  }
  logged <- with_kernel("triangular", transform = "log")
  expect_fails(ddens(1, logged, TRUE, 2), "verb", "corners")
})

test_that("the score keeps its digits however far out", {
  set.seed(3)
  x <- c(runif(500), 60 + runif(500))
  t <- c(-1e9, -1e4, -50, -3, 0.5, 2, 30, 30.5, 30.501, 59, 64, 1e6)
  plain <- vapply(t, function(at) {
    near <- x[which.min(abs(at - x))]
    terms <- exp((x - near) * (at - x / 2 - near / 2) / 0.25)
    shift <- weighted.mean(x - near, terms)
    spread <- weighted.mean((x - near - shift)^2, terms)
    c((near + shift - at) / 0.25, (spread / 0.25 - 1) / 0.25)
  }, c(0, 0))
  fit <- fit_kde(x, h = 0.5, n = 2)
  for (order in 1:2) {
    size <- pmax(abs(plain[order, ]), 1)
    expect_close(ddens(t, fit, TRUE, order) / size, plain[order, ] / size, 1e-7)
  }
  expect_equal(ddens(-9, fit, deriv = 2) / plain_derivative(-9, x, 0.5, 2), 1)

  laplace <- fit_kde(x, h = 0.01, kernel = "exponential", n = 2)
  expect_equal(ddens(c(-1e6, 20, 1e6), laplace, TRUE, 1), c(100, -100, -100))
  biweight <- fit_kde(0, h = 1, kernel = "biweight")
  u <- 1 - 2^-30
  expect_equal(ddens(c(u, 1), biweight, TRUE, 1), c(-4 * u / (1 - u^2), NaN))
})

test_that("every boundary correction is differentiated", {
  set.seed(4)
  x <- round(rbeta(30, 1.2, 1.5), 1)
  w <- runif(30)
  # Between the kinks, which fall on multiples of 0.1.
  t <- c(0.04, 0.15, 0.36, 0.55, 0.84, 0.95)
  for (boundary in the$corrections) {
    for (kernel in c("gaussian", "exponential", "triangular", "tricube")) {
      for (bounds in list(c(0, 1), c(-Inf, 1))) {
        h <- if (kernel == "tricube") 1.2 else 0.3
        fit <- fit_kde(
          x,
          h = h, kernel = kernel, bounds = bounds, boundary = boundary,
          weights = w, n = 2
        )
        plain <- function(t) {
          plain_corrected(t, x, h, kernel, w, bounds, boundary)
        }
        expect_differences(
          fit, plain, t, 0.002, orders_of(kernel), paste(boundary, kernel)
        )
      }
    }
  }
})

test_that("the beta and gamma kernels are differentiated", {
  set.seed(5)
  t <- 2 + 3 * c(0.02, 0.07, 0.3, 0.6, 0.93, 0.98)
  cases <- list(
    beta = c(2, 5), beta_modified = c(2, 5), gamma = c(2, Inf),
    gamma = c(-Inf, 5)
  )
  for (n in c(20, 1500)) {
    x <- c(2, 2 + 3 * rbeta(n, 2, 2))
    for (i in seq_along(cases)) {
      boundary <- names(cases)[i]
      fit <- fit_kde(x, h = 0.1, bounds = cases[[i]], boundary = boundary)
      plain <- function(t) {
        plain_asymmetric(t, x, 0.1, NULL, cases[[i]], boundary)
      }
      expect_differences(fit, plain, t, 0.004, 1:2, boundary)
    }
  }
})

test_that("on a bound a derivative is that from within, and beyond it 0", {
  set.seed(6)
  x <- 1 + rbeta(40, 1.5, 2)
  boundaries <- setdiff(boundary_methods(), "gamma")
  for (transform in list(NULL, "log")) {
    for (boundary in boundaries) {
      fit <- fit_kde(
        x,
        h = 0.2, bounds = 1:2, boundary = boundary, transform = transform
      )
      for (order in 1:2) {
        at <- function(t) ddens(t, fit, deriv = order)
        expect_close(at(1:2), at(1:2 + c(1e-7, -1e-7)), 1e-3, boundary)
        expect_identical(at(c(0.99, 2.01)), c(0, 0))
        expect_identical(ddens(0.99, fit, TRUE, order), NaN)
      }
    }
  }
})

test_that("a bounded estimate's score holds far from the data", {
  for (boundary in the$corrections) {
    fit <- fit_kde(50:52, h = 1, bounds = c(0, Inf), boundary = boundary)
    t <- c(0.02, 0.5, 3, 200)
    for (order in 1:2) {
      below <- function(t) ddens(t, fit, TRUE, order - 1)
      expected <- differenced(below, t, 2e-4)
      expect_equal(ddens(t, fit, TRUE, order), expected, tolerance = 1e-6)
    }
  }
})

test_that("the score is right beside a bound where the density vanishes", {
  fit <- fit_kde(1:9 / 10, h = 0.1, bounds = 0:1, boundary = "vanish")
  t <- c(2^-c(20, 30, 40), 1 - 2^-30)
  gaps <- t - c(0, 0, 0, 1)
  expect_close(ddens(t, fit, TRUE, 1) * gaps, rep(1, 4), 1e-6)
  expect_close(ddens(t, fit, TRUE, 2) * gaps^2, rep(-1, 4), 1e-6)
  expect_identical(ddens(0:1, fit, TRUE, 1), c(NaN, NaN))
})

test_that("a gamma kernel's logarithm holds however far out", {
  fit <- fit_kde(c(1, 2), h = 0.5, bounds = c(0, Inf), boundary = "gamma")
  t <- c(1e3, 1e20)
  expect_equal(ddens(t, fit, TRUE, 1), 2 * (log(4) - digamma(2 * t + 1)))
  expect_equal(ddens(t[2], fit, TRUE), dgamma(2, 2e20, scale = 0.5, log = TRUE))
})

test_that("below a transformation's domain the derivatives are 0", {
  for (transform in c("log", "log1p", "sqrt")) {
    fit <- fit_kde(1:9, h = 1, transform = transform)
    expect_identical(expect_silent(ddens(-2, fit, deriv = 2)), 0)
  }
})

test_that("every transformation follows the chain rule", {
  set.seed(7)
  x <- rbeta(40, 2, 3)
  t <- c(0.004, 0.02, 0.2, 0.5, 0.9)
  for (transform in names(transformations)) {
    bounds <- if (grepl("it$", transform)) 0:1 else c(-Inf, Inf)
    fit <- fit_kde(x, h = 0.3, transform = transform, bounds = bounds)
    density <- function(t) ddens(t, fit)
    for (at in t) {
      step <- min(at, 1 - at) / 100
      slope <- function(t) ddens(t, fit, deriv = 1)
      expect_equal(slope(at), differenced(density, at, step), tolerance = 1e-6)
      expect_equal(
        ddens(at, fit, deriv = 2), differenced(slope, at, step),
        tolerance = 1e-6
      )
    }
  }
})

test_that("a mixture of log-normals is exact over 200 powers of ten", {
  fit <- fit_kde(c(1, 1), h = 20, transform = "log", n = 2)
  t <- 10^c(-100, -10, 0, 3, 100)
  formula <- quote(-log(t)^2 / 800 - log(t * 20 * sqrt(2 * pi)))
  slope <- eval(symbolic(formula, 1))
  expect_equal(ddens(t, fit, TRUE, 1) / slope, rep(1, 5))
  curvature <- (1 + (log(t) - 1) / 400) / t^2
  expect_equal(ddens(t, fit, TRUE, 2) / curvature, rep(1, 5))
  expected <- dlnorm(t, 0, 20) * (curvature + slope^2)
  expect_equal(ddens(t[-5], fit, deriv = 2) / expected[-5], rep(1, 4))
  narrow <- fit_kde(1:9, h = 1, transform = "log")
  expect_identical(ddens(c(0, 1e-320), narrow, deriv = 2), c(0, 0))
})

test_that("a sketch has its sample's derivatives", {
  set.seed(8)
  x <- rnorm(2e4)
  t <- c(-3, -1, 0.2, 2)
  fit <- fit_kde(sketch_sample(x, cells = 1024), h = 0.3)
  for (order in 1:2) {
    expected <- plain_derivative(t, x, 0.3, order)
    expect_within_peak(ddens(t, fit, deriv = order), expected, 1e-9)
  }
})
