test_that("all nine types are those of quantile()", {
  set.seed(1)
  probs <- c(0:20 / 20, runif(10))
  for (n in c(1:6, 20, 101)) {
    x <- round(rnorm(n), sample(0:3, 1))
    for (type in 1:9) {
      expect_equal(
        sample_quantile(x, probs, type), quantile(x, probs, type = type)
      )
    }
  }
  expect_equal(unname(sample_quantile(midterm)), c(10, 38, 49, 55, 67))
})

# Type 1 picks a value, so is exact. Interpolation may differ in its last bit,
# where a compiler fuses a multiplication with an addition.
expect_selected <- function(x, probs, type) {
  found <- function(type) sample_quantile(x, probs, type, na.rm = TRUE)
  plain <- function(type) quantile(x, probs, na.rm = TRUE, type = type) + 0
  expect_identical(found(1), plain(1))
  wanted <- plain(type)
  between <- found(type)
  error <- abs(between - wanted) / pmax(abs(wanted), 1)
  expect_lte(max(error[between != wanted], 0), 1e-14)
}

test_that("selection is exact on large hard data, on every path", {
  set.seed(2)
  n <- 2^20 + 77
  samples <- list(
    c(rcauchy(n), NA, -Inf), round(rnorm(n)), as.double(n:1),
    c(numeric(n / 2), rlnorm(n / 2, sdlog = 9)), sample.int(5000, n, TRUE)
  )
  probs <- c(1e-7, 0.25, 0.5, 0.999, 1:8 / 9)
  for (x in samples) {
    expect_selected(x, probs, 6)
    for (simd in available_simd()) {
      path <- list(sandpile.simd = simd)
      with_options(path, expect_selected(x, probs[1:4], 6))
    }
  }
})

test_that("values that single precision cannot tell apart are still in order", {
  set.seed(5)
  n <- 2^20
  # Within each cluster, all the keys of the quick pass are equal.
  x <- c(rnorm(0.6 * n), 1e9 + rnorm(0.4 * n + 1))
  for (probs in list(0.3, c(0.3, 0.8), c(0.2, 0.4))) {
    expect_selected(x, probs, 7)
  }
})

test_that("brackets within brackets keep each rank", {
  set.seed(6)
  n <- 3e5
  columns <- list(
    rnorm(n), rlnorm(n, sdlog = 20), 1.7e9 + round(rexp(n), 2),
    sample(c(rnorm(n / 2), 1e6 + rnorm(n / 2)))
  )
  for (x in columns) {
    for (probs in list(0.5, c(0.9, 0.1, 0.101), c(1e-6, runif(4), 1 - 1e-6))) {
      expect_selected(x, probs, 7)
    }
  }
})

test_that("a probe that sees none of the data costs no accuracy", {
  set.seed(3)
  x <- rep(NA_real_, 2^20)
  x[sample(2^20, 9)] <- 1:9
  expect_equal(sample_quantile(x, na.rm = TRUE), quantile(1:9, type = 6))
})

test_that("frequencies are repetition; sampling weights have no scale", {
  set.seed(4)
  probs <- 0:40 / 40
  for (n in c(12, 70000)) {
    x <- rnorm(n)
    w <- rpois(n, 2)
    expect_equal(
      sample_quantile(x, 0.3, 7, weights = w)[[1]], plain_quantile(x, 0.3, w)
    )
    for (type in c(1:3, 6:7)) {
      expect_equal(
        sample_quantile(x, probs, type, weights = w, weight_type = "frequency"),
        quantile(rep(x, w), probs, type = type)
      )
      weighted <- sample_quantile(x, probs, type, weights = w)
      expect_equal(sample_quantile(x, probs, type, weights = w / 7), weighted)
      expect_false(is.unsorted(weighted))
      expect_equal(range(weighted), range(x[w > 0]))
    }
  }
  expect_equal(
    unname(sample_quantile(1:4 * 10, type = 7, weights = rep(0.25, 4))),
    c(10, 17.5, 25, 32.5, 40)
  )
  expect_equal(sample_quantile(1:3 * 10, 0, weights = c(0.5, 2, 2))[[1]], 10)
})

test_that("infinities, rounding noise and no data give the right quantiles", {
  expect_equal(
    unname(sample_quantile(c(1, 2, Inf), c(0.5, 0.75), 7)), c(2, Inf)
  )
  expect_equal(unname(sample_quantile(c(Inf, Inf), 0:2 / 2)), rep(Inf, 3))
  expect_false(is.unsorted(sample_quantile(c(0.3, 0.1 + 0.2), 0:100 / 100, 8)))
  expect_equal(sample_quantile(c(-1e308, 1e308), 0.5)[[1]], 0)
  expect_identical(sample_quantile(numeric(), 0.5)[[1]], NA_real_)
  days <- as.Date("2020-01-01") + 0:2
  expect_identical(sample_quantile(days, 0.5), c(`50%` = days[2]))
  expect_fails(sample_quantile(1:3, type = 10), "argument")
})
