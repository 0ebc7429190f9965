test_that("the ECDF is that of ecdf(), small or large, on hard data", {
  set.seed(1)
  for (n in c(50, 70000)) {
    for (case in awkward_samples(n)) {
      fit <- fit_ecdf(case$x)
      t <- c(points_near(case$x, case$h), NA, -Inf, Inf)
      expect_identical(fit$x, sort(unique(case$x)))
      expect_equal(pdens(t, fit), ecdf(case$x)(t))
    }
  }
})

test_that("the verbs treat the ECDF as a distribution", {
  fit <- fit_ecdf(midterm)
  expect_identical(pdens(50, fit), 20 / 35)
  expect_equal(pdens(50, fit, lower.tail = FALSE), 15 / 35)
  expect_equal(
    quantile(fit, 0:35 / 35, names = FALSE), sort(midterm)[c(1, 1:35)]
  )
  expect_equal(expected_value(fit), mean(midterm))
  expect_equal(expected_value(fit, log), mean(log(midterm)))
  set.seed(2)
  expect_setequal(rdens(2000, fit), midterm)
  expect_fails(ddens(50, fit), "verb", "fit_kde")
  expect_snapshot(summary(fit))
})

test_that("weights and infinite values take their share", {
  set.seed(3)
  x <- c(round(rnorm(70000), 3), Inf, -Inf)
  w <- rexp(length(x))
  fit <- expect_silent(fit_ecdf(x, level = 0.9, weights = w))
  t <- c(-1e9, 0, 1.234, 1e9)
  expect_equal(
    pdens(t, fit), vapply(t, function(at) sum(w[x <= at]), 0) / sum(w)
  )
  expect_identical(qdens(0:1, fit), c(-Inf, Inf))
  expect_equal(fit$epsilon, sqrt(log(20) / (2 * plain_size(x, w))))
  band <- as.data.frame(fit)
  expect_equal(max(band$upper - band$cdf), fit$epsilon)
  expect_identical(range(band$lower, band$upper), c(0, 1))
  expect_fails(fit_ecdf(numeric()), "empty")
  expect_fails(fit_ecdf(1, level = 95), "argument")
})

test_that("the plot draws few steps, all on the ECDF", {
  set.seed(4)
  fit <- fit_ecdf(c(0, rlnorm(1e5)))
  picture <- drawing(plot(fit, complementary = TRUE, log = "xy"))
  curve <- drawn(picture, "C_plotXY")[[2]][[1]]
  expect_lt(length(curve$x), 20000)
  corners <- seq(1, length(curve$x) - 2, by = 2)
  expect_equal(curve$y[corners], pdens(curve$x[corners], fit, FALSE))
  expect_length(drawn(picture, "C_polygon"), 1)
})

test_that("a long sort is exact for crowds, gaps, ties and extremes", {
  set.seed(5)
  n <- 140000
  columns <- list(
    smooth = rnorm(n),
    descending = sort(rcauchy(n), decreasing = TRUE),
    crowds = sample(40, n, TRUE) + rnorm(n) * 1e-12,
    spike = ifelse(runif(n) < 0.7, 0, rlnorm(n, sdlog = 30)),
    widest = runif(n, -1, 1) * .Machine$double.xmax,
    subnormal = sample(1e5, n, TRUE) * 5e-324,
    gappy = sample(c(rnorm(n), rep(c(NA, -Inf, Inf), 500))),
    whole = sample(c(NA, seq_len(n)))
  )
  for (x in columns) {
    w <- sample(0:3, length(x), TRUE)
    for (weights in list(NULL, w)) {
      runs <- rle(as.double(sort(rep(x, weights %||% 1))))
      fit <- fit_ecdf(
        x,
        weights = weights, weight_type = "frequency", na.rm = TRUE
      )
      expect_identical(fit$x, runs$values)
      expect_identical(fit$y, cumsum(runs$lengths) / sum(runs$lengths))
    }
  }
})
