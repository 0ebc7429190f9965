grain_from <- function(x, weights = NULL, type = "sampling") {
  cpp_grain(new_sample(x, weights, type, FALSE, "x"))
}

# The largest gap between the restored distribution and that of `truth`.
restoration_error <- function(x, truth) {
  corners <- grain_from(x)$cumulative
  max(abs(corners$y / length(x) - ecdf(truth)(corners$x)))
}

exact_heights <- c(64 + 2 * z(5000), 70 + 2 * z(5000))
exact_ages <- 45 + 12 * z(6000)
age_units <- rep(c(1, 5, 10), c(13, 4, 3))
recorded <- list(
  rounded = round(exact_heights),
  twice = round(round(exact_heights) * 2.54),
  two_precisions = c(round(exact_heights), round(67 + 3 * z(100), 1)),
  stray = c(rep(1:5, each = 100), 2.5),
  heaped = round(exact_ages / age_units) * age_units,
  jittered = round(3 * z(1000)) + 0.2 * sin(1:1000),
  copied = rep(sin((1:100)^2), each = 10),
  zeros = c(rep(0, 950), 100 + 10 * z(50))
)

test_that("unrounded samples have no grain", {
  set.seed(1)
  draws <- list(rnorm, runif, rcauchy, two_humps, function(n) rlnorm(n, 0, 9))
  for (n in rep(c(3, 12, 30, 100, 3000), 8)) {
    for (draw in draws) {
      grain <- grain_from(draw(n))
      expect_equal(
        c(grain$step, grain$heaps, grain$jitter, grain$copies), c(0, 0, 0, 1)
      )
    }
  }
})

test_that("the step is that of the bulk of the rows", {
  steps <- vapply(recorded, function(x) grain_from(x)$step, 0)
  expect_close(unname(steps), c(1, 2.5, 1, 1, 1, 1, 0, 0), 0.02)
  expect_close(grain_from(airquality$Wind)$step, 0.57, 0.04)
})

test_that("blocks restore the distribution from before the rounding", {
  expect_lt(restoration_error(recorded$rounded, exact_heights), 0.001)
  expect_lt(restoration_error(recorded$twice, exact_heights * 2.54), 0.01)
  expect_lt(restoration_error(recorded$two_precisions, exact_heights), 0.005)
  expect_lt(restoration_error(recorded$heaped, exact_ages), 0.005)
  bumpy <- c(rep(1:6, each = 500), rep(c(3.3, 3.5, 3.7), c(1, 12, 1)))
  expect_lt(restoration_error(bumpy, 0.5 + 6 * ppoints(3000)), 0.005)
  expect_equal(
    grain_from(recorded$stray)$blocks,
    list(lo = 1:5 - 0.5, hi = 1:5 + 0.5, mass = rep(100, 5))
  )
})

test_that("heaps, jitter, copies and point masses are each named", {
  expect_equal(grain_from(recorded$heaped)$heap_unit, 5)
  expect_close(grain_from(recorded$heaped)$heap_share, 0.35, 0.05)
  expect_equal(grain_from(recorded$two_precisions)$heaps, 0)
  expect_close(grain_from(recorded$jittered)$jitter, 0.4, 0.01)
  expect_equal(grain_from(recorded$copied)$copies, 10)
  set.seed(2)
  near <- rep(rnorm(100), each = 10) + rnorm(1000, 0, 0.002)
  expect_close(grain_from(near)$copies, 15, 5)
  expect_equal(
    grain_from(recorded$zeros)$atoms, list(lo = 0, hi = 0, mass = 950)
  )
  expect_equal(grain_from(c(rep(0, 300), rpois(2000, 20)))$atoms$lo, 0)
  expect_equal(grain_from(c(0.3, 0.1 + 0.2, 1))$atoms$mass, c(2, 1))
  expect_equal(grain_from(c(1e-14 * z(50), z(100)))$atoms$mass, 50)
  expect_length(grain_from(rpois(2000, 2))$atoms$lo, 0)
})

test_that("grain keeps the mass and follows mirroring, units and frequencies", {
  real <- list(airquality$Wind, quakes$mag, faithful$eruptions)
  for (x in c(recorded, real)) {
    grain <- grain_from(x)
    expect_equal(max(grain$cumulative$y) + sum(grain$atoms$mass), length(x))
    runs <- rle(sort(x))
    counted <- grain_from(runs$values, runs$lengths, "frequency")
    # Any value on the lattice may be its anchor.
    steps <- (counted$anchor - grain$anchor) / max(grain$lattice, 1e-300)
    expect_equal(steps, round(steps))
    counted$anchor <- grain$anchor
    expect_equal(counted, grain)
    for (a in c(-1, -0.37, -1e60, -1e-60)) {
      moved <- grain_from(rev(a * x))
      expect_equal(sort(moved$blocks$hi / a), sort(grain$blocks$lo))
      expect_equal(sort(moved$blocks$mass), sort(grain$blocks$mass))
      expect_equal(moved$step / -a, grain$step)
    }
  }
})

test_that("a few narrow modes are not jitter", {
  set.seed(3)
  for (i in 1:100) {
    part <- sample(6, 2000, TRUE, rep(c(6, 1), each = 3))
    x <- rnorm(2000, c(-15, -3, 9, 16, 18, 20)[part], ifelse(part < 4, 2, 0.3))
    expect_equal(grain_from(x)$jitter, 0)
  }
})

test_that("a sampling weight is not a tie", {
  expect_length(grain_from(z(50), c(100, rep(1, 49)))$atoms$lo, 0)
})

test_that("a few values off the lattice do not change it", {
  expect_equal(grain_from(recorded$stray)$lattice, 1)
  expect_equal(grain_from(recorded$two_precisions)$lattice, 1)
  expect_equal(grain_from(c(0.3, 1:40))$lattice, 1)
  expect_equal(grain_from(c(0.3, 1:40))$anchor %% 1, 0)
  expect_equal(grain_from(c(2, 2.6, 3, 4.2))$lattice, 0.2)
  expect_equal(grain_from(z(100))$lattice, 0)
})
