expect_refits <- function(x, fit_to, within = 1e-6, rows = seq_len(NROW(x))) {
  x <- as.matrix(x)
  expected <- vapply(
    rows,
    function(i) {
      ddens(x[i, , drop = FALSE], fit_to(x[-i, , drop = FALSE]), log = TRUE)
    }, 0
  )
  found <- outlier_scores(fit_to(x))$log_density[rows]
  expect_equal(is.finite(found), is.finite(expected))
  expect_close(found[is.finite(found)], expected[is.finite(found)], within)
}

test_that("each score is that of the estimate without the point", {
  set.seed(1)
  x <- c(rexp(24), 12)
  edges <- c(0, 0.5, 1, 3, 8, 13)
  expect_refits(x, function(x) fit_kde(x, 0.3))
  expect_refits(x, function(x) fit_kde(x, 0.3, "epanechnikov"))
  expect_refits(x, function(x) fit_kde(x, 0.3, transform = "log"))
  expect_refits(x, function(x) fit_kde(x, 0.3, bounds = c(0, Inf)))
  expect_refits(
    x, function(x) fit_kde(x, h = 0.2, bounds = c(0, Inf), boundary = "gamma")
  )
  expect_refits(x, function(x) fit_histogram(x, edges))
  expect_refits(x, function(x) fit_polygon(x, edges))
  expect_refits(x, function(x) fit_ash(x, 3, edges))
  expect_refits(round(x), fit_pmf)
  expect_refits(x > 1, fit_bernoulli)
  expect_refits(x, fit_normal)
  both <- cbind(x, rnorm(25))
  expect_refits(both, fit_normal)
  expect_refits(both, function(x) fit_kde(x, 0.4))
  expect_refits(both, function(x) fit_histogram(x, list(edges, c(-5, 0, 5))))
  expect_refits(
    rbind(tilted(3000), 30), function(x) fit_kde(x, 0.3, n = 2), 1e-4,
    c(1:4, 3001)
  )
})

test_that("a mixture's scores follow each form of covariance", {
  set.seed(2)
  x <- matrix(rnorm(60), 30) + c(0, 40)
  for (form in c("full", "diagonal", "spherical", "tied")) {
    expect_refits(
      x, function(x) fit_mixture(x, 2, form, starts = 2),
      rows = 1:3
    )
  }
})

test_that("weights say what one observation is", {
  x <- c(1, 2, 4, 9)
  counts <- c(2, 1, 3, 1)
  expect_equal(
    outlier_scores(fit_kde(x, 1, weights = counts, weight_type = "frequency")),
    outlier_scores(fit_kde(rep(x, counts), 1))[cumsum(counts), ],
    ignore_attr = TRUE
  )
  expect_equal(
    outlier_scores(fit_kde(x, 1, weights = counts))$log_density,
    log(plain_left_out(x, 1, w = counts))
  )
})

test_that("the p-value is the mass at lower density", {
  t <- c(0.5, 2, 4)
  expect_close(
    outlier_scores(fit_kde(0, 1), t)$p_value / (2 * pnorm(-t)), rep(1, 3), 0.005
  )
  expect_equal(outlier_scores(fit_normal(c(-1, 1)), t)$p_value, 2 * pnorm(-t))
  expect_close(
    outlier_scores(fit_kde(t(c(0, 0)), 1), cbind(t, 0))$p_value, exp(-t^2 / 2),
    0.002
  )
  expect_equal(
    outlier_scores(fit_histogram(c(1, 1, 1, 3), 0:2 * 2), c(1, 3, 9))$p_value,
    c(1, 0.25, 0)
  )
  scores <- outlier_scores(fit_kde(c(z(50), NA, 30), na.rm = TRUE))
  expect_equal(
    c(which(is.na(scores$p_value)), which.min(scores$log_density)), 51:52
  )
  expect_fails(outlier_scores(fit_ecdf(1:3)), "verb")
})
