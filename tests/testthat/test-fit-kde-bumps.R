x <- c(0.05, 0.3, 0.3, 0.9)
w <- c(1, 2, 3, 4)
values <- unique(x)
own_share <- c(0.1, 0.5, 0.4)

expect_bumps <- function(fit, term, label = NULL) {
  terms <- vapply(1:3, function(i) own_share[i] * term(values[i]), fit$x)
  expect_close(bumps_of(fit)$y, terms, 1e-6 * max(terms), label)
}

test_that("each bump is its value's weighted kernel", {
  for (kernel in c("gaussian", "epanechnikov")) {
    fit <- fit_kde(x, h = 0.2, kernel = kernel, weights = w)
    expect_bumps(fit, function(at) plain_density(fit$x, at, 0.2, kernel))
  }
  fit <- fit_kde(x, 0.3, transform = "log", weights = w)
  expect_bumps(fit, function(at) dlnorm(fit$x, log(at), 0.3))
})

test_that("within bounds, each bump is its term of the corrected sum", {
  for (boundary in boundary_methods()) {
    bounds <- c(0, if (boundary == "gamma") Inf else 1)
    fit <- fit_kde(
      x,
      h = 0.2, bounds = bounds, boundary = boundary, weights = w
    )
    raw <- function(t, x, w = NULL, method = boundary) {
      plain_corrected(t, x, 0.2, "gaussian", w, bounds, method)
    }
    knots <- seq(0, min(bounds[2], 10), by = 0.1)
    area <- function(...) legendre_sum(function(t) raw(t, ...), knots)
    expect_bumps(fit, label = boundary, function(at) {
      switch(boundary,
        truncate = raw(fit$x, at) / area(at),
        linear = dnorm(fit$x, at, 0.2) * raw(fit$x, x, w) / area(x, w) /
          plain_density(fit$x, x, 0.2, w = w),
        raw(fit$x, at) / area(x, w)
      )
    })
  }
})

test_that("many values are merged with their neighbours", {
  fit <- fit_kde(z(1000), 0.2)
  bumps <- bumps_of(fit)
  expect_equal(ncol(bumps$y), 250)
  expect_equal(bumps$y[, 2], plain_density(fit$x, z(1000)[5:8], 0.2) / 250)
  expect_equal(rowSums(bumps$y), fit$y)
})
