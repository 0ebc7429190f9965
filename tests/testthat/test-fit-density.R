peaks_of <- function(fit) sort(modes_of(fit))

heights <- round(c(64 + 2 * z(5000), 70 + 2 * z(5000)))

# The area between an estimate and the distribution with quantile function `q`.
absolute_error <- function(fit, q) {
  p <- 0:400 / 400
  sum(abs(diff(pdens(q(p), fit)) - diff(p)))
}

test_that("the smoothest fit is the normal of greatest likelihood", {
  x <- 10 + 3 * z(500)
  fit <- fit_density(x)
  t <- seq(0, 20, by = 0.5)
  expect_close(ddens(t, fit), dnorm(t, 10, sd(x) * sqrt(499 / 500)), 3e-4)
  expect_close(fit$edf, 3, 0.05)
  expect_equal(fit$bounds, c(-Inf, Inf))
  expect_equal(nrow(fit$point_masses), 0)
})

test_that("skewed, heavy-tailed and bounded samples are fitted closely", {
  truths <- list(
    function(p) qlnorm(p, 0, 2), qcauchy, qexp, qunif,
    function(p) qgamma(p, 0.5), function(p) qbeta(p, 2, 5),
    function(p) (1 - p)^(-1 / 1.5)
  )
  set.seed(1)
  for (q in truths) {
    fit <- fit_density(q(runif(2000)))
    expect_lt(absolute_error(fit, q), 0.08)
    expect_length(peaks_of(fit), 1)
    expect_close(area_under(fit$x, fit$y), 1, 0.01)
  }
})

test_that("narrow peaks on a broad hump are all found", {
  set.seed(1)
  claws <- 0:4 / 2 - 1
  fit <- fit_density(c(rnorm(1000), rnorm(1000, claws, 0.1)))
  expect_close(peaks_of(fit), claws, 0.05)
  expect_close(peaks_of(fit_density(MASS::galaxies))[1], 9700, 300)
})

test_that("two normal humps are fitted about as well as their own model does", {
  x <- c(z(150), 3 + z(150))
  t <- seq(-3, 6, by = 0.25)
  truth <- (dnorm(t) + dnorm(t, 3)) / 2
  expect_close(ddens(t, fit_density(x)), truth, 0.01)
})

test_that("edges are found where the data end abruptly, and only there", {
  decay <- fit_density(qexp(ppoints(300)))
  expect_close(decay$bounds[1], 0, 0.005)
  expect_equal(decay$bounds[2], Inf)
  expect_close(ddens(c(-0.01, 0.01, 1), decay), dexp(c(-0.01, 0.01, 1)), 0.02)
  expect_equal(decay$edf, 2)

  box <- fit_density(ppoints(300))
  expect_close(box$bounds, c(0, 1), 0.005)
  expect_close(box$y, rep(1, length(box$y)), 0.01)
  expect_equal(peaks_of(box), 0.5)

  expect_equal(fit_density(qgamma(ppoints(300), 5))$bounds, c(-Inf, Inf))
})

test_that("given bounds are the support, and infinite ones forbid edges", {
  x <- qexp(ppoints(300))
  bounded <- fit_density(x, c(0, 50))
  expect_identical(bounded$bounds, c(0, 50))
  expect_identical(qdens(0:1, bounded), c(0, 50))
  expect_close(ddens(0, bounded), 1, 0.03)
  expect_equal(ddens(c(-1e-9, 50.001), bounded), c(0, 0))

  free <- fit_density(x, c(-Inf, Inf))
  expect_equal(free$bounds, c(-Inf, Inf))
  expect_gt(ddens(-0.01, free), 0)
  # A bound far from the data changes nothing.
  expect_equal(fit_density(z(99), c(-100, Inf))$y, fit_density(z(99))$y)
  expect_fails(fit_density(x, c(1, 50)), "bounds")
  expect_fails(fit_density(x, 0), "argument")
})

test_that("rounding, once, twice, mixed or jittered, is not followed", {
  set.seed(1)
  expect_close(peaks_of(fit_density(heights)), c(64.1, 69.9), 0.15)
  expect_close(
    peaks_of(fit_density(round(heights * 2.54))) / 2.54, c(64.1, 69.9), 0.3
  )
  mixed <- c(heights, round(67 + 3 * z(100), 1))
  expect_close(peaks_of(fit_density(mixed)), c(64.1, 69.9), 0.15)
  expect_length(peaks_of(fit_density(jitter(round(3 * z(1000))))), 1)
  expect_length(peaks_of(fit_density(signif(rlnorm(5000), 2))), 1)
  expect_length(peaks_of(fit_density(airquality$Wind)), 1)

  age <- round(qgamma(ppoints(20000), 9, 0.22))
  heaped <- ifelse(runif(20000) < 0.3, 5 * round(age / 5), age)
  expect_length(peaks_of(fit_density(heaped)), 1)
})

test_that("undoing rounding adds no variance", {
  fit <- fit_density(round(z(5000)))
  expect_close(summary(fit)$sd, 1, 0.02)
  expect_equal(fit$step, 1)
})

test_that("copies of rows count as one", {
  set.seed(1)
  x <- rnorm(100)
  t <- -2:2
  expect_close(
    ddens(t, fit_density(rep(x, 10))), ddens(t, fit_density(x)), 1e-6
  )
  near <- fit_density(rep(x, each = 10) + rnorm(1000, 0, 0.002))
  expect_lte(length(peaks_of(near)), 2)
})

test_that("point masses are found, given or forbidden", {
  x <- c(rep(0, 950), 100 + 10 * z(50))
  fit <- fit_density(x)
  expect_equal(fit$point_masses, data.frame(value = 0, prob = 0.95))
  expect_close(ddens(100, fit), 0.05 * dnorm(0, 0, 10), 1e-4)
  expect_close(area_under(fit$x, fit$y), 0.05, 5e-4)

  none <- fit_density(x, point_masses = NULL)
  expect_equal(nrow(none$point_masses), 0)
  expect_close(area_under(none$x, none$y), 1, 0.01)

  given <- fit_density(c(z(98), 0.5, 0.5), point_masses = 0.5)
  expect_equal(given$point_masses, data.frame(value = 0.5, prob = 0.02))
  absent <- cautioned(fit_density(x, point_masses = 0:1), "point_masses")
  expect_equal(absent$point_masses$value, 0)
  expect_match(absent$notes, "No value equals 1")
})

test_that("a floor or a cap holds the curve back", {
  censored <- fit_density(pmin(pmax(z(1000), -1), 1.5))
  expect_equal(censored$point_masses$value, c(-1, 1.5))
  expect_close(censored$point_masses$prob, pnorm(c(-1, -1.5)), 0.001)
  expect_close(ddens(-9:14 / 10, censored), dnorm(-9:14 / 10), 0.005)
  rain <- fit_density(c(numeric(200), qlnorm(ppoints(200))))
  expect_equal(pdens(c(-1e-9, 0), rain), c(0, 0.5))
})

test_that("every size from two up gives a curve, and fewer is an error", {
  for (n in 2:12) {
    fit <- fit_density(z(n))
    expect_equal(peaks_of(fit), 0, tolerance = 1e-6)
    expect_close(area_under(fit$x, fit$y), 1, 0.01)
  }
  expect_fails(fit_density(3), "too_few")
  expect_fails(fit_density(rep(1000, 5)), "constant", "fit_pmf")
  expect_fails(fit_density(numeric()), "empty")
  expect_fails(fit_density(c(NA, NA), na.rm = TRUE), "empty")
  expect_equal(fit_density(rep(3, 5), point_masses = 3)$point_masses$prob, 1)
  expect_equal(
    fit_density(c(rep(0, 8), 1, 5))$point_masses,
    data.frame(value = c(0, 1, 5), prob = c(0.8, 0.1, 0.1))
  )
})

test_that("a stray, a far cluster or 30 orders of magnitude do no harm", {
  for (stray in c(1e4, 1e12, -1e40)) {
    fit <- fit_density(c(z(99), stray))
    expect_close(ddens(-2:2, fit), 0.99 * dnorm(-2:2), 0.025)
    expect_close(diff(pdens(c(-5, 5), fit)), 0.99, 0.003)
    expect_close(area_under(fit$x, fit$y), 1, 0.01)
  }
  apart <- fit_density(c(z(100), 1e9 + z(100)))
  expect_close(ddens(c(0, 1e9), apart), rep(dnorm(0) / 2, 2), 0.01)

  powers <- seq(-15, 15, length.out = 1000)
  for (x in list(10^powers, c(-1, 1) * 10^powers)) {
    expect_close(pdens(sort(x), fit_density(x)), ppoints(1000), 0.02)
  }
})

test_that("a repeated code far from the data does not blur them", {
  for (codes in list(c(999, 999), rep(c(99, 999, 9999), 2), rep(-1e19, 3))) {
    for (x in list(z(1000), round(z(1000), 1))) {
      fit <- fit_density(c(x, codes))
      expect_close(ddens(-2:2, fit), dnorm(-2:2), 0.015)
    }
  }
  pair <- fit_density(c(-1.1, -1.1, -1.1, -0.15, -0.15, 0.8, 1e6, 1e6))
  expect_close(pdens(10, pair), 0.75, 0.1)
  expect_close(pdens(-20, fit_density(c(rep(-120, 4), z(26)))), 4 / 30, 0.07)
  expect_close(pdens(23, fit_density(MASS::Boston$rad)), 374 / 506, 0.05)
})

test_that("units, origin and a mirror carry the fit along", {
  set.seed(1)
  samples <- list(
    two_humps(300), rlnorm(300, 0, 2), runif(100), round(rgamma(500, 3)),
    c(numeric(50), rexp(100)), rcauchy(2000), rlnorm(1e5), rpois(1e5, 2000)
  )
  p <- c(0.013, 0.371, 0.52, 0.937)
  for (x in samples) {
    expected <- qdens(p, fit_density(x))
    same <- function(found) expect_close(found, expected, 1e-5 * IQR(x))
    same(qdens(p, fit_density(x * 1e-60)) * 1e60)
    same(qdens(p, fit_density(x * 1e250)) / 1e250)
    same((qdens(p, fit_density(1.8 * x + 32)) - 32) / 1.8)
    same(-qdens(1 - p, fit_density(-x)))
    same(qdens(p, fit_density(sort(x))))
  }
  x <- c(1, 2, 3, 5, 8, 13, 21, 34)
  for (offset in c(1.7e9, 2^52)) {
    expect_equal(
      ddens(offset + x, fit_density(offset + x)), ddens(x, fit_density(x)),
      tolerance = 1e-6
    )
  }
})

test_that("both kinds of weight mean what they do everywhere", {
  x <- z(400)
  tilted <- fit_density(x, weights = exp(x / 2))
  expect_close(ddens(-1:2, tilted), dnorm(-1:2, 0.5), 0.015)
  expect_equal(fit_density(x, weights = 1e80 * exp(x / 2))$y, tilted$y)
  expect_equal(
    fit_density(c(x, 99), weights = c(rep(7, 400), 0))$y, fit_density(x)$y
  )
  counts <- table(heights)
  counted <- fit_density(
    as.double(names(counts)),
    weights = as.vector(counts), weight_type = "frequency"
  )
  expect_equal(counted$y, fit_density(heights)$y)
  # A far row of next to no weight does not draw the curve away.
  faint <- fit_density(
    c(-1e6, -5, -2, -1, 0, 0),
    weights = 10^c(-50, -24, -5, -45, 0, -17)
  )
  expect_close(median(faint), 0, 2)
  expect_close(area_under(faint$x, faint$y), 1, 0.01)
  # One heavy row makes no spike.
  expect_lt(max(fit_density(1:20, weights = c(rep(1, 19), 50))$y), 1)
})

test_that("dates come back as dates", {
  start <- as.Date("2024-01-01")
  days <- start + c(numeric(40), round(qgamma(ppoints(100), 6, 0.1)))
  fit <- fit_density(days, bounds = start + c(0, 365))
  expect_equal(fit$point_masses$value, start)
  expect_s3_class(qdens(0.5, fit), "Date")
  expect_equal(fit_density(days, point_masses = start)$point_masses$prob, 2 / 7)
})

test_that("`smooth` trades detail steadily", {
  x <- faithful$eruptions
  edfs <- vapply(2^(-3:3), function(s) fit_density(x, smooth = s)$edf, 0)
  expect_true(all(diff(edfs) < 0))
  expect_gt(fit_density(z(200), smooth = 0.1)$edf, 5)
  expect_close(fit_density(x, smooth = 1e300)$edf, 3, 1e-3)
  rough <- fit_density(x, smooth = 1e-300)
  expect_close(area_under(rough$x, rough$y), 1, 0.01)
})

test_that("bad arguments are refused, and the random stream is untouched", {
  expect_fails(fit_density(midterm, smooth = 0), "argument")
  expect_fails(fit_density(midterm, point_masses = TRUE), "argument")
  expect_fails(fit_density(midterm, point_masses = c(0, NA)), "argument")
  expect_fails(fit_density(midterm, point_masses = "all"), "choice")
  expect_fails(fit_density(midterm, bw = 1), "argument")
  expect_fails(fit_density(faithful), "type")
  set.seed(1)
  before <- .Random.seed
  fit_density(faithful$waiting)
  expect_identical(.Random.seed, before)
})

test_that("an edge is found inside a rounded end value's step", {
  flat <- ppoints(5000)
  for (step in c(0.01, 0.028, 0.1)) {
    x <- round(flat / step) * step
    fit <- fit_density(x)
    expect_close(fit$bounds, c(0, 1), step / 2)
    expect_close(ddens(unique(x), fit), rep(1, length(unique(x))), 0.03)
    expect_equal(fit_density(-x)$bounds, -rev(fit$bounds))
  }
  expect_equal(find_modes(fit_density(round(qexp(flat), 1)))$location, 0)
  # Counts, and values rounded down, fill their end steps.
  expect_equal(fit_density(floor(20 * flat))$bounds, c(-0.5, 19.5))
  expect_close(ddens(0, fit_density(qpois(flat, 2))), dpois(0, 2), 0.03)
})
