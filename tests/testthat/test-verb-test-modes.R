test_that("the critical bandwidth is where a mode appears", {
  set.seed(1)
  expect_close(test_modes(c(-1, 1), reps = 1)$statistic, 1, 1e-3)
  x <- faithful$eruptions
  for (k in 1:3) {
    critical <- test_modes(x, k, reps = 1)$statistic[[1]]
    count <- function(factor) nrow(find_modes(fit_kde(x, critical * factor)))
    expect_equal(c(count(1.01), count(0.99)), c(k, k + 1))
  }
})

test_that("the test finds two humps, and holds its level on one", {
  set.seed(2)
  test <- test_modes(faithful$eruptions, reps = 99)
  expect_s3_class(test, "htest")
  expect_equal(test$p.value, 0.01)
  expect_gt(test_modes(faithful$eruptions, 2, reps = 99)$p.value, 0.1)
  p <- replicate(30, test_modes(rt(100, 4), reps = 19)$p.value)
  expect_lte(mean(p <= 0.1), 0.1)
  expect_fails(test_modes(rep(1, 5)), "constant")
  expect_fails(test_modes(1:2, k = 2), "too_few")
})

test_that("the p-value is that of the bootstrap written plainly", {
  x <- sort(precip + seq_along(precip) / 1000)
  set.seed(3)
  test <- test_modes(x, reps = 39, trim = 0)
  h <- test$statistic[[1]]
  set.seed(3)
  modes <- replicate(39, {
    picked <- x[sample.int(70, 70, TRUE, rep(1, 70))] - mean(x)
    drawn <- (picked + h * rnorm(70)) / sqrt(1 + h^2 / var(x))
    at <- seq(min(drawn) - h, max(drawn) + h, length.out = 500)
    sum(diff(sign(diff(plain_density(at, drawn, h)))) < 0)
  })
  expect_setequal(modes > 1, c(TRUE, FALSE))
  expect_equal(test$p.value, (sum(modes > 1) + 1) / 40)
})
