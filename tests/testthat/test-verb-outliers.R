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
  expect_refits(c(0, 0, 9), function(x) fit_kde(x, 0.3, bounds = c(0, Inf)))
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

test_that("rows far from a bound are left out without a refit", {
  set.seed(1)
  x <- c(rexp(12, 2), 4 + rexp(5), 9, 9.1, 12)
  for (boundary in c("vanish", "renormalize", "truncate", "linear")) {
    fit_to <- function(x) {
      fit_kde(x, 0.3, bounds = c(0, Inf), boundary = boundary, n = 2)
    }
    expect_false(any(is_corrected(fit_to(x), x)[18:19]))
    expect_refits(x, fit_to, rows = c(1, 13:20))
  }
})

test_that("beta and gamma kernels leave a row out of a long sample", {
  set.seed(1)
  x <- c(0, 0.4, 0.4, 0.45, 0.9, 1, 1, rbeta(400, 2, 30))
  for (boundary in c("beta", "beta_modified", "gamma")) {
    bounds <- c(0, if (boundary == "gamma") Inf else 1)
    fit_to <- function(x) {
      fit_kde(x, h = 0.002, bounds = bounds, boundary = boundary, n = 2)
    }
    expect_refits(x, fit_to, 0.01, 1:9)
  }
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

test_that("with a model or too few data, the p-value is the mass below", {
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

test_that("in clean data, about a share p of the rows is under p", {
  set.seed(1)
  sources <- list(
    rnorm, runif, function(n) rlnorm(n, 0, 2), function(n) rt(n, 2),
    function(n) round(rexp(n, 0.1))
  )
  estimators <- list(
    fit_kde, fit_histogram, function(x) fit_kde(x, kernel = "epanechnikov")
  )
  for (source in sources) {
    for (estimator in estimators) {
      p <- replicate(8, {
        fit <- suppressWarnings(estimator(source(500)))
        cbind(
          outlier_scores(fit)$p_value, outlier_scores(fit, source(500))$p_value
        )
      })
      under <- function(level) apply(p < level, 2, mean) / level
      expect_lt(max(under(0.001)), 5)
      expect_lt(max(under(0.01)), 2)
      expect_lt(max(under(0.1)), 1.3)
    }
    p <- outlier_scores(suppressWarnings(fit_kde(source(500))))$p_value
    expect_close(mean(p < 0.2), 0.2, 0.03)
  }
})

test_that("strays are found, alone or together, by any kind of estimate", {
  set.seed(2)
  found <- function(fit, under = 0.001) {
    which(outlier_scores(fit)$p_value < under)
  }
  expect_true(1 %in% found(fit_kde(c(1e6, rlnorm(500, 0, 2)))))
  expect_equal(found(fit_kde(c(7, z(500)))), 1)
  expect_equal(found(fit_kde(c(10, 14, -12, 30, z(1000)))), 1:4)
  expect_equal(found(fit_kde(c(15, z(500)), kernel = "biweight")), 1)
  expect_equal(found(fit_histogram(c(15, z(500)))), 1)
  expect_equal(found(fit_kde(c(99, rep(1:5, 100)))), 1)
  expect_true(1 %in% found(fit_kde(rbind(c(12, -12), tilted(500)))))
  new <- c(-Inf, 50, 6, 3, 1, 0, NA)
  for (fit in list(fit_kde(z(500)), fit_histogram(z(500)))) {
    p <- outlier_scores(fit, new)$p_value
    expect_equal(order(p), 1:7)
    expect_equal(p[c(1, 7)], c(0, NA))
    expect_lt(p[2], 1e-4)
  }
})

test_that("calibration respects frequencies and units", {
  set.seed(3)
  x <- c(rexp(60), 9)
  counts <- c(sample(3, 60, TRUE), 1)
  for (kernel in c("gaussian", "epanechnikov")) {
    scores <- function(x, bw, ...) {
      outlier_scores(fit_kde(x, bw, kernel, ...))$p_value
    }
    expect_equal(
      scores(x, 0.1, weights = counts, weight_type = "frequency"),
      scores(rep(x, counts), 0.1)[cumsum(counts)],
      tolerance = 1e-5
    )
    expect_equal(scores(x * 1e40, 1e39), scores(x, 0.1), tolerance = 1e-5)
  }
})

test_that("a value seen once is as likely as a new value is", {
  fit <- fit_pmf(c(rep(c("a", "b"), c(60, 30)), letters[11:20]))
  expect_close(outlier_scores(fit)$p_value[c(1, 61)], c(1, 0.4), 1e-12)
  p <- outlier_scores(fit, c("k", "z"))$p_value
  expect_true(all(p > 0.03 & p <= 0.11))
})
