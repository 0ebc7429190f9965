test_that("options are checked", {
  expect_fails(
    with_options(list(sandpile.threads = 0), fit_kde(1:3)), "argument"
  )
  expect_fails(with_options(list(sandpile.simd = "x"), fit_kde(1:3)), "choice")
  expect_identical(
    with_options(list(sandpile.simd = FALSE), simd_option()), "baseline"
  )
})

test_that("an R condition stops the threads and reaches the caller", {
  set.seed(1)
  fit <- fit_kde(rnorm(1e4), kernel = "cosine", n = 2)
  engine <- list(
    threads = 2, simd = "avx512",
    tick = function(done) rlang::abort("Stop.", "stopped", done = done)
  )
  stopped <- expect_error(
    cpp_kde_evaluate(fit, rnorm(3e6), "density", engine),
    class = "stopped"
  )
  expect_lt(stopped$done, 1)
})

test_that("a sample too sparse for cells is still exact", {
  x <- as.double(seq_len(2^21 + 2^15))
  fit <- fit_kde(x, bw = 0.01, n = 1, from = 5.01, to = 5.01)
  expect_null(fit$cells)
  expect_equal(fit$y * length(x), dnorm(1) / 0.01)
})

test_that("a long tail's cells are kept in order, and merge exactly", {
  set.seed(2)
  x <- c(rcauchy(2e5), runif(1e5, -900, 900))
  for (simd in available_simd()) {
    # A wider bandwidth than the chosen one merges the selector's cells.
    fit <- with_options(
      list(sandpile.simd = simd), fit_kde(x, "dpi", adjust = 2, n = 2)
    )
    expect_gt(length(fit$cells$left), 2^14)
    expect_false(is.unsorted(fit$cells$left, strictly = TRUE))
    at <- c(0, range(x), sample(x, 20))
    exact <- plain_density(at, x, fit$h)
    expect_close(ddens(at, fit), exact, 1e-9 * max(exact))
  }
})

test_that("on an even grid, rows fall on the right side of every kink", {
  set.seed(3)
  smooth <- rnorm(3000)
  # Steps are 0.25, so kinks meet the targets, meet each other, or do neither.
  t <- seq(-1, 1, length.out = 9)
  for (h in c(0.5, 0.375, 0.1, 0.83)) {
    kinks <- c(t - h, t + h)
    on_kinks <- c(kinks, kinks * (1 + 2^-52), kinks * (1 - 2^-52), t)
    x <- c(smooth, on_kinks)
    w <- if (h < 0.4) rexp(length(x))
    for (kernel in c("rectangular", "triangular", "tricube", "exponential")) {
      for (origin in c(0, 1.7e9)) {
        expected <- plain_density(origin + t, origin + x, h, kernel, w)
        fit <- with_options(
          list(sandpile.simd = sample(available_simd(), 1)),
          fit_kde(origin + x,
            h = h, kernel = kernel, weights = w,
            n = 9, from = origin - 1, to = origin + 1
          )
        )
        expect_close(fit$y, expected, 1e-9 * max(expected), kernel)
      }
    }
  }
})

test_that("whole batches of weights are scanned as single rows are", {
  set.seed(4)
  x <- rexp(1536)
  w <- replace(runif(1536), 600, 0)
  counts <- replace(rpois(1536, 2) + 1, 1100, 2^52 + 1)
  for (simd in available_simd()) {
    scan <- function(w, type = "sampling") {
      with_options(
        list(sandpile.simd = simd), new_sample(x, w, type, FALSE, "x")
      )
    }
    found <- scan(w)
    expect_equal(found$sd^2, c(cov.wt(cbind(x), w)$cov))
    expect_equal(found$size, sum(w)^2 / sum(w^2))
    expect_identical(found$weight_range, range(w[w > 0]))
    expect_equal(scan(counts, "frequency")$size, sum(counts))
    expect_fails(scan(replace(counts, 7, 2.5), "frequency"), "weights", "whole")
    expect_fails(scan(replace(w, 7, -1)), "weights", "negative")
    expect_fails(scan(replace(w, 7, Inf)), "weights", "finite")
  }
})
