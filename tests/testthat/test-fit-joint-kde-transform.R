shares_and_sizes <- function(n) {
  z <- rnorm(n)
  data.frame(u = plogis(z), v = exp(z / 2 + rnorm(n) / 2))
}

test_that("the density is the transformed one times the Jacobian", {
  withr::local_seed(1)
  d <- shares_and_sizes(60)
  w <- rexp(60)
  fit <- fit_kde(
    d,
    bounds = list(u = 0:1), transform = c(v = "log", u = "logit"), weights = w
  )
  s <- cbind(u = qlogis(d$u), v = log(d$v))
  expect_equal(fit$H, fit_kde(s, weights = w)$H, tolerance = 1e-6)
  slopes <- -log(d$u * (1 - d$u) * d$v)
  expect_equal(
    ddens(d, fit, log = TRUE), plain_joint_logs(s, s, fit$H, w) + slopes,
    tolerance = 1e-6
  )
  expect_equal(
    outlier_scores(fit)$log_density, plain_joint_left_out(s, fit$H, w) + slopes,
    tolerance = 1e-5
  )
  off <- cbind(c(0, 1, 2, 0.5), c(1, 1, 1, -1))
  expect_identical(ddens(off, fit), rep(0, 4))
  expect_equal(fit$z, surface_of(fit, fit$x, fit$y), tolerance = 1e-5)
  mean <- weighted.mean(d$v, w) * exp(fit$H[2, 2] / 2)
  expect_equal(expected_value(fit)[["v"]], mean, tolerance = 1e-6)
  expect_equal(summary(fit)$mean[["v"]], mean, tolerance = 1e-6)
  expect_equal(expected_value(fit, function(x) x[, 2]), mean, tolerance = 2e-3)
})

test_that("every transformation, beside a bound, has the right margin", {
  withr::local_seed(2)
  d <- shares_and_sizes(30)
  v <- midpoints(0:300 / 20)
  H <- matrix(c(0.04, 0.03, 0.03, 0.09), 2)
  for (name in names(transformations)) {
    ends <- if (name %in% c("logit", "probit")) 0:1 else c(-Inf, Inf)
    fit <- fit_kde(
      d,
      H = H, bounds = list(u = ends, v = c(0, Inf)), transform = c(u = name)
    )
    alone <- fit_kde(d$u, 0.2, bounds = ends, transform = name)
    u <- c(0.05, 0.3, 0.8)
    expect_equal(ddens(u, marginal(fit, "u")), ddens(u, alone))
    across <- rowSums(surface_of(fit, u, v)) / 20
    expect_equal(across, ddens(u, alone), tolerance = 1e-4)
    expect_identical(marginal(fit, "v")$bounds, c(0, Inf))
    below <- mean(even_draws(fit, 4000)[, 1] < 0.3)
    expect_equal(below, pdens(0.3, alone), tolerance = 0.03)
  }
})

test_that("modes are those of the density in the data's units", {
  H <- matrix(c(0.5, 0.3, 0.1, 0.3, 0.4, 0, 0.1, 0, 0.2), 3)
  x <- rbind(c(1, 2, 3), c(1e4, 1e-3, 3))
  for (j in list(1:2, 1:3)) {
    fit <- fit_kde(x[, j], H = H[j, j], transform = "log")
    lognormal <- t(t(x[, j]) * exp(-rowSums(H[j, j])))
    found <- unname(as.matrix(find_modes(fit)[j]))
    expect_lt(max(abs(found / lognormal - 1)), 1e-3)
  }
})

test_that("margins, grids, comparisons and saved copies keep the scales", {
  fit <- fit_kde(
    quakes[1:200, 3:5],
    bounds = list(mag = c(4, Inf)), transform = c(stations = "log")
  )
  pair <- marginal(fit, c("stations", "mag"))
  expect_identical(pair$transform, c(stations = "log"))
  expect_identical(unname(pair$bounds[1, ]), c(0, 4))
  expect_s3_class(marginal(fit, 1:2), "sandpile_joint_bounded")
  expect_output(print(fit), 'stations.*on the "log" scale')
  frame <- as.data.frame(pair)
  expect_equal(frame$density, as.vector(t(pair$z)), tolerance = 1e-5)
  file <- withr::local_tempfile()
  saveRDS(pair, file)
  expect_identical(find_modes(readRDS(file)), find_modes(pair))
  scores <- compare_fits(fit, fit_kde(quakes[1:200, 3:5]))$table$cv_log_lik
  expect_gt(scores[1], scores[2])
  even <- fit_kde(trees[1:2], transform = "log", n = 3, from = 10, to = 90)
  expect_identical(even$y, c(10, 50, 90))
})

test_that("a transformation that cannot be used is refused, by name", {
  refused <- function(pattern, transform) {
    expect_error(
      fit_kde(quakes[1:3], transform = transform), pattern,
      class = "sandpile_error"
    )
  }
  refused("`lat` has 1,000", "log")
  refused("`depth`", c(depth = "logit"))
  refused("The names are", c(deep = "log"))
  refused("each of 3", c("log", "log"))
  refused("transform", c(depth = "cube"))
  refused("transform", log)
})
