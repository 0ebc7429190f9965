test_that("wider cells give the estimate that all the cells give", {
  set.seed(1)
  n <- 4e4
  samples <- list(
    rnorm(n), 1.7e9 + 1e3 * runif(n), c(rnorm(n), rnorm(400, 0, 0.01))
  )
  for (x in samples) {
    for (weights in list(NULL, runif(length(x)))) {
      sketch <- sketch_sample(x, cells = 30000, weights = weights)
      fit <- fit_kde(sketch)
      expect_lt(length(fit$sample$sketch$lo), length(sketch$lo) / 3)
      expect_equal(fit$bw, select_bandwidth(sketch)$bw, tolerance = 1e-6)
      exact <- ddens(fit$x, fit_kde(x, fit$bw, weights = weights))
      expect_lt(max(abs(fit$y - exact)) / max(exact), 1e-9)
    }
  }
})

test_that("cells stay as they are for ties, or for a narrow bandwidth", {
  set.seed(1)
  x <- rnorm(4e4)
  keeps_cells <- function(x, ...) {
    sketch <- sketch_sample(x, cells = 30000)
    fit <- suppressWarnings(fit_kde(sketch, ...))
    identical(fit$sample$sketch$lo, sketch$lo)
  }
  expect_false(keeps_cells(x))
  expect_true(keeps_cells(x, bw = 1e-3))
  expect_true(keeps_cells(c(x, numeric(100))))
  expect_true(keeps_cells(x[1:2e4]))
})

test_that("wider cells warn and fail as the sketch's own would", {
  set.seed(1)
  sketch <- sketch_sample(c(rnorm(4e4), Inf), cells = 30000)
  expect_warning(fit_kde(sketch), class = "sandpile_warning_infinite")
  expect_error(
    suppressWarnings(fit_kde(sketch, bounds = c(0, Inf))),
    class = "sandpile_error_bounds"
  )
})
