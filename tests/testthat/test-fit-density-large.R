# Samples too large to be kept row by row.

set.seed(1)
n <- 2e5
large <- list(
  humps = two_humps(n), cauchy = rcauchy(n), sorted = sort(rexp(n)),
  zeros = pmax(rnorm(n), 0), mostly_zeros = rbinom(n, 1, 0.05) * rlnorm(n),
  coarse = round(rnorm(n), 1), fine = round(rnorm(n), 3),
  wide = rlnorm(n, 0, 10), apart = rnorm(n) + 1e7 * rbinom(n, 1, 0.5)
)

test_that("the fit follows the data's own distribution function", {
  for (name in names(large)) {
    x <- large[[name]]
    q <- sample_quantile(x, 1:49 / 50, type = 1)
    # Rounded values stand for half a step on each side.
    reach <- if (name == "coarse") 0.05 else 0
    expect_close(pdens(q + reach, fit_density(x)), ecdf(x)(q), 0.003, name)
  }
})

test_that("boiling down in passes gives what the sorted values give", {
  for (name in names(large)) {
    # As a table of few enough rows to sort, and as too many.
    values <- large[[name]][1:6e4 * 3]
    counts <- 1 + (seq_along(values) %% 7 == 0)
    sorted <- fit_density(values, weights = counts, weight_type = "frequency")
    passed <- fit_density(rep(values, counts))
    expect_identical(passed$spline, sorted$spline, label = name)
    expect_identical(passed$point_masses, sorted$point_masses, label = name)
  }
})

test_that("row order and threads change nothing, though they mislead a probe", {
  for (x in large[c("humps", "mostly_zeros", "fine", "apart")]) {
    on_threads <- function(x, threads) {
      with_options(list(sandpile.threads = threads), fit_density(x)$spline)
    }
    expected <- on_threads(x, 1)
    expect_identical(on_threads(x, 2), expected)
    expect_identical(on_threads(sort(x), 2), expected)
    # A probe then finds few usable rows.
    padded <- c(x, rep(NA, 20 * n))
    expect_identical(fit_density(padded, na.rm = TRUE)$spline, expected)
  }
})

test_that("point masses and steps are found exactly", {
  x <- large$mostly_zeros
  expect_equal(
    fit_density(x)$point_masses, data.frame(value = 0, prob = mean(x == 0))
  )
  expect_equal(fit_density(large$coarse)$step, 0.1)
  expect_length(modes_of(fit_density(large$fine)), 1)
  expect_close(sort(modes_of(fit_density(large$apart))), c(0, 1e7), 0.05)
})

test_that("sampling weights are carried through the passes", {
  x <- z(n)
  fit <- fit_density(x, weights = exp(x))
  expect_close(ddens(-1:3, fit), dnorm(-1:3, 1), 0.002)
})

test_that("a few steps and many rows still show a shape", {
  fit <- fit_density(qpois(ppoints(n), 3))
  expect_close(diff(pdens(0:9 - 0.5, fit)), dpois(0:8, 3), 0.003)
})
