test_that("qdens() inverts pdens() for every kernel on hard data", {
  set.seed(1)
  p <- c(1e-4, 0.01, 0.3, 0.5, 0.77, 0.999)
  for (case in awkward_samples(300)) {
    for (kernel in kernel_names) {
      fit <- fit_kde(case$x, h = case$h, kernel = kernel, n = 2)
      # Doubles near 1.7e9 are 2e-7 apart.
      within <- if (min(case$x) > 1e9) 1e-6 else 2e-9
      expect_close(pdens(qdens(p, fit), fit), p, within, kernel)
    }
  }
})

test_that("quantiles reach the far tails and the ends of the support", {
  p <- c(0, 1e-300, 1e-12, 0.5, 1 - 1e-12, 1, NA)
  expect_equal(qdens(p, fit_kde(2, bw = 3)), qnorm(p, 2, 3))
  boxes <- fit_kde(c(0, 10), h = 1, kernel = "rectangular")
  expect_equal(qdens(c(0, 0.25, 0.75, 1), boxes), c(-1, 0, 10, 11))
  expect_equal(qdens(0.5, boxes), 1)
  expect_fails(qdens(1.5, boxes), "argument")
})

test_that("a tail's probability keeps its digits", {
  fit <- fit_kde(0:1, bw = 1)
  expected <- mean(pnorm(30, 0:1, lower.tail = FALSE))
  expect_equal(pdens(30, fit, lower.tail = FALSE) / expected, 1)
})

test_that("missing, infinite and no points pass through", {
  for (kernel in c("gaussian", "cosine")) {
    fit <- fit_kde(1:5, kernel = kernel)
    points <- c(-Inf, NA, Inf)
    expect_identical(ddens(points, fit), c(0, NA, 0))
    expect_identical(pdens(points, fit), c(0, NA, 1))
    expect_identical(pdens(points, fit, lower.tail = FALSE), c(1, NA, 0))
    expect_identical(pdens(c(-1e308, 1e308), fit), c(0, 1))
    expect_identical(ddens(numeric(), fit), numeric())
    expect_identical(qdens(numeric(), fit), numeric())
    expect_identical(rdens(0, fit), numeric())
  }
})

test_that("draws follow the estimate and R's seed", {
  for (kernel in kernel_names) {
    fit <- fit_kde(
      c(0, 1, NA, 5, 50),
      h = 2, kernel = kernel, weights = c(1, 4, 9, 2, 0), na.rm = TRUE
    )
    set.seed(2)
    draws <- rdens(5000, fit)
    expect_gt(ks.test(draws, pdens, fit)$p.value, 0.001)
    set.seed(2)
    expect_identical(rdens(5000, fit), draws)
  }
  expect_fails(rdens(-1, fit), "argument")
  expect_fails(rdens(1e12, fit), "limit")
})

test_that("the generics are the verbs", {
  fit <- fit_kde(faithful$eruptions)
  expected <- ddens(faithful$eruptions, fit)
  expect_identical(predict(fit), expected)
  expect_identical(predict(fit, faithful[2:1]), expected)
  expect_fails(predict(fit, cars), "type", "eruptions")
  expect_identical(
    quantile(fit, c(0.025, 0.5)),
    setNames(qdens(c(0.025, 0.5), fit), c("2.5%", "50%"))
  )
  expect_identical(as.data.frame(fit), data.frame(x = fit$x, density = fit$y))
})

test_that("expected values are the integrals", {
  x <- c(faithful$eruptions, 1e4)
  w <- c(rep(1:2, 136), 1e-3)
  for (kernel in kernel_names) {
    fit <- fit_kde(x, bw = 0.2, kernel = kernel, weights = w)
    expect_equal(expected_value(fit), weighted.mean(x, w))
    expect_equal(
      expected_value(fit, function(t) t^2), weighted.mean(x^2, w) + 0.04,
      tolerance = 1e-7, label = kernel
    )
    expect_close(expected_value(fit, function(t) t <= pi), pdens(pi, fit), 1e-8)
  }
  expect_equal(expected_value(fit_kde(0, bw = 1), exp), exp(0.5))
  expect_fails(expected_value(fit, function(t) 1), "argument", "Vectorize")
  expect_fails(
    expected_value(fit, function(t) 1 / (t > 3)), "argument", "finite"
  )
})

test_that("print() and summary() read plainly", {
  expect_snapshot({
    summary(fit_kde(faithful$eruptions, "sj"))
    fit_kde(airquality$Ozone, "nrd0", "epanechnikov",
      adjust = 2,
      weights = airquality$Wind, na.rm = TRUE
    )
    fit_kde(as.Date("2020-01-01") + c(0, 3, 10), bw = 2)
  })
  x <- c(1, 2, 6)
  expect_equal(summary(fit_kde(x, bw = 2))$sd, sqrt(mean((x - 3)^2) + 4))
})

test_that("mean() and median() are those of the estimated distribution", {
  fit <- fit_histogram(c(0.5, 0.5, 0.5, 2), c(0, 1, 3))
  expect_equal(mean(fit), 0.75 * 0.5 + 0.25 * 2)
  expect_equal(median(fit), 2 / 3)
  days <- fit_normal(as.Date("2020-01-01") + 0:2)
  expect_equal(mean(days), as.Date("2020-01-02"))
  expect_equal(median(days), as.Date("2020-01-02"))
  expect_equal(mean(fit_normal(faithful)), colMeans(faithful))
  expect_fails(median(fit_normal(faithful)), "verb")
})

test_that("many quantiles of a long tail invert the CDF, remote ones too", {
  set.seed(1)
  fit <- fit_kde(rlnorm(500, 0, 3), 0.1, bounds = c(0, Inf), n = 2)
  p <- c(1e-9, ppoints(2100), 1 - 1e-9)
  expect_close(pdens(qdens(p, fit), fit) / p, rep(1, length(p)), 1e-6)
})
