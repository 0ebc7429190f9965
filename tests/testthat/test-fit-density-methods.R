set.seed(1)
curves <- lapply(
  list(
    humps = two_humps(300), skewed = rlnorm(300, 0, 2), box = runif(100),
    masses = c(rnorm(200), numeric(40), rep(-4, 30), rep(1.5, 30))
  ),
  fit_density
)

test_that("the distribution function is the integral of the density", {
  for (fit in curves) {
    q <- sort(c(support_of(fit), qdens(1:9 / 10, fit)))
    areas <- vapply(seq_along(q)[-1], function(i) {
      integrate(ddens, q[i - 1], q[i], fit = fit, rel.tol = 1e-12)$value
    }, 0)
    masses <- vapply(q, function(x) {
      sum(fit$point_masses$prob[fit$point_masses$value <= x])
    }, 0)
    expect_close(pdens(q, fit), cumsum(c(0, areas)) + masses, 1e-11)
  }
})

test_that("the log-density has two continuous derivatives at the knots", {
  for (fit in curves) {
    g <- fit$spline$cubics
    widths <- diff(fit$spline$knots)
    # The outermost pieces may be the tails.
    j <- 2:(ncol(g) - 2)
    growth <- widths[j + 1] / widths[j]
    expect_close(colSums(g)[j], g[1, j + 1], 1e-8)
    expect_close(colSums(0:3 * g)[j] * growth, g[2, j + 1], 1e-8)
    expect_close((g[3, j] + 3 * g[4, j]) * growth^2, g[3, j + 1], 1e-8)
  }
})

test_that("quantiles invert it, far into both tails", {
  fit <- curves$humps
  p <- 10^-c(1, 5, 15, 100, 300)
  expect_close(pdens(qdens(p, fit), fit) / p, rep(1, 5), 1e-9)
  upper <- pdens(qdens(1 - 2^-c(10, 50), fit), fit, lower.tail = FALSE)
  expect_close(upper * 2^c(10, 50), c(1, 1), 1e-9)
  expect_equal(qdens(0:1, fit), c(-Inf, Inf))
  far <- ddens(c(10, 1e3, 1e9), fit, log = TRUE)
  expect_true(all(is.finite(far)) && all(diff(far) < 0))
  expect_identical(ddens(c(-Inf, NA, NaN, Inf), fit), c(0, NA, NaN, 0))
})

test_that("quantiles stop at each point mass", {
  fit <- curves$masses
  p <- 1:199 / 200
  expect_close(qdens(p, fit), quantile_at.sandpile_estimate(fit, p), 1e-9)
  at <- fit$point_masses$value
  expect_identical(qdens(pdens(at, fit), fit), at)
  expect_identical(qdens(pdens(at, fit) - 0.05, fit), at)
})

test_that("the modes are the curve's highest points", {
  for (fit in curves[-3]) {
    expect_equal(
      modes_of(fit), modes_of.sandpile_estimate(fit),
      tolerance = 1e-5
    )
  }
})

test_that("an estimate of nothing but point masses has every verb", {
  fit <- fit_density(rep(c(FALSE, TRUE), c(30, 10)))
  expect_equal(ddens(c(0, 0.5, NA), fit), c(0, 0, NA))
  expect_equal(pdens(c(-1, 0, 1, NA), fit), c(0, 0.75, 1, NA))
  expect_equal(qdens(c(0, 0.75, 0.8, 1), fit), c(0, 0, 1, 1))
  expect_equal(mean(fit), 0.25)
  expect_equal(find_modes(fit)$location, 0:1)
  expect_equal(density_region(fit, 0.5)$intervals$lower[1], 0)
  expect_equal(unique(outlier_scores(fit)$log_density), Inf)
  expect_gte(drawing(plot(fit))$usr[2], 1)
})

test_that("left-out scores are near those of fitting again", {
  x <- qgamma(ppoints(150), 3)
  fit <- fit_density(x)
  rows <- c(1, 2, 10, 75, 140, 149, 150)
  again <- vapply(rows, function(i) {
    ddens(x[i], fit_density(x[-i]), log = TRUE)
  }, 0)
  seen <- ddens(x[rows], fit, log = TRUE)
  expect_close(left_out_logs(fit)[rows], again, 0.15)
  expect_gt(max(seen - again), 0.7)
})

test_that("outlier scores are calibrated in a long tail, and find a stray", {
  set.seed(1)
  p <- replicate(20, outlier_scores(fit_density(rlnorm(500, 0, 2)))$p_value)
  expect_lt(mean(p < 0.001), 0.003)
  expect_close(mean(p < 0.05), 0.05, 0.01)
  for (stray in c(8, 1e6)) {
    expect_lt(outlier_scores(fit_density(c(z(499), stray)))$p_value[500], 0.001)
  }
})

test_that("a damaged spline is an error", {
  damaged <- function(...) {
    fit <- curves$humps
    fit$spline <- modifyList(fit$spline, list(...))
    pdens(0, fit)
  }
  knots <- curves$humps$spline$knots
  expect_fails(damaged(knots = rev(knots)), "damaged")
  expect_fails(damaged(knots = knots[-1]), "damaged")
  expect_fails(damaged(support = c(1, 0)), "damaged")
  expect_fails(damaged(cubics = curves$humps$spline$cubics * NaN), "damaged")
})

test_that("the sd is found at any magnitude", {
  sd_at <- function(size) summary(fit_density(size * z(100)))$sd / size
  expect_equal(c(sd_at(1e250), sd_at(1e-250)), rep(sd_at(1), 2))
})
