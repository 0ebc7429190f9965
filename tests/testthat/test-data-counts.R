x <- c(1, 1, 1, 2, 2, 5)

test_that("a table stands for the values that it counted", {
  for (counts in list(table(x), xtabs(~x), table(factor(x, 0:6)))) {
    expect_equal(as.data.frame(fit_pmf(counts)), as.data.frame(fit_pmf(x)))
    expect_equal(fit_kde(counts, 1)$y, fit_kde(x, 1)$y)
    expect_equal(fit_histogram(counts)$counts, fit_histogram(x)$counts)
    expect_equal(fit_normal(counts)$mean, 2)
    expect_equal(sample_quantile(counts), sample_quantile(x))
    expect_equal(sample_summary(counts)$sd, sd(x))
    expect_equal(box_summary(counts)$stats, box_summary(x)$stats)
  }
  expect_equal(fit_bernoulli(table(x > 1))$prob, 0.5)
  expect_equal(fit_pmf(table(iris$Species))$values, unique(iris$Species))
  days <- as.Date("2020-01-01") + x
  expect_equal(median(fit_ecdf(table(days))), days[1])
  expect_equal(
    with_options(list(OutDec = ","), fit_normal(table(x / 2))$mean), 1
  )
})

test_that("a table of several dimensions is as many variables", {
  for (counts in list(xtabs(~ cyl + gear, mtcars), ftable(mtcars[c(2, 10)]))) {
    fit <- fit_kde(counts, 1)
    expect_equal(fit$z, fit_kde(mtcars[c("cyl", "gear")], 1)$z)
    expect_equal(fit$names, c("cyl", "gear"))
  }
  expect_fails(fit_kde(Titanic), "type", "factor")
})

test_that("a table's missing values, shares and weights are told apart", {
  fit <- cautioned(fit_pmf(table(c(x, NA, NA), useNA = "ifany")), "missing")
  expect_equal(c(fit$n, fit$n_missing), c(6, 2))
  shares <- fit_pmf(proportions(table(x)))
  expect_equal(shares$prob, 3:1 / 6)
  expect_equal(shares$weight_type, "sampling")
  expect_fails(fit_pmf(table(x), weights = 1:3), "weights", "already")
  expect_equal(fit_normal(c(1, 2, 5), weights = table(x))$mean, 2)
})
