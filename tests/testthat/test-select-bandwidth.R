test_that("the methods give their checked values", {
  expected <- c(
    normal = 0.3940042, nrd = 0.3942930, nrd0 = 0.3347770, dpi = 0.1655341,
    SJ = 0.1396831
  )
  for (method in names(expected)) {
    found <- expect_silent(bw_of(faithful$eruptions, method))
    expect_close(found, expected[[method]], 1e-7, method)
  }
  expect_close(bw_of(c(z(99), 1e4), "sj"), 0.4763901, 1e-7)
  expect_close(
    bw_of(1.7e9 + c(1, 2, 3, 5, 8, 13, 21, 34), "sj"), 4.044637, 1e-6
  )
})

test_that("the rules are their formulas, weighted or not, on every path", {
  set.seed(1)
  for (case in awkward_samples(150)[c(1:4, 6:7)]) {
    x <- case$x
    for (w in list(NULL, runif(150))) {
      rate <- plain_size(x, w)^(-1 / 5)
      expected <- c(
        normal = (4 / 3)^(1 / 5) * plain_sd(x, w) * rate,
        nrd0 = 0.9 * plain_scale(x - x[1], w, 1.34) * rate,
        dpi = plain_dpi(x - x[1], w),
        sj = plain_sj(x - x[1], w)
      )
      for (simd in available_simd()) {
        found <- with_options(
          list(sandpile.simd = simd),
          vapply(names(expected), bw_of, 0, x = x, weights = w)
        )
        expect_close(found / expected, rep(1, 4), 1e-6)
      }
    }
  }
})

test_that("sums over pairs are exact across thousands of thin cells", {
  set.seed(7)
  x <- c(rnorm(200), runif(1200, -100, 100), rcauchy(200, scale = 1000))
  w <- rep(c(30, 1), c(200, 1400))
  expected <- plain_dpi(x, w)
  for (simd in available_simd()) {
    found <- with_options(
      list(sandpile.simd = simd), bw_of(x, "dpi", weights = w)
    )
    expect_equal(found, expected, tolerance = 1e-10)
  }
})

test_that("a large sample agrees with finely binned peers", {
  skip_if_not_installed("KernSmooth")
  set.seed(2)
  x <- two_humps(2e5)
  expect_equal(bw_of(x, "nrd0"), bw.nrd0(x))
  expect_equal(bw_of(round(x), "nrd0"), bw.nrd0(round(x)))
  peer <- KernSmooth::dpik(x, gridsize = 20001, truncate = FALSE)
  expect_equal(bw_of(x, "dpi"), peer, tolerance = 1e-5)
})

test_that("every method follows a change of units, origin and order", {
  set.seed(3)
  x <- rgamma(300, 2)
  for (method in setdiff(the$bandwidth_methods, "holdout")) {
    bw <- bw_of(x, method)
    for (a in c(-3, 1e-60, 1e60, 1e-200, 1e200)) {
      moved <- bw_of(rev(a * (x + 7)), method)
      expect_equal(moved / abs(a), bw, tolerance = 1e-6, label = method)
    }
  }
})

test_that("frequencies are repetition, and sampling weights have no scale", {
  set.seed(4)
  x <- rnorm(80)
  counts <- rpois(80, 2)
  for (method in setdiff(the$bandwidth_methods, "holdout")) {
    suppressWarnings(expect_equal(
      bw_of(x, method, weights = counts, weight_type = "frequency"),
      bw_of(rep(x, counts), method),
      tolerance = 1e-6, label = method
    ))
    suppressWarnings(expect_equal(
      bw_of(x, method, weights = rep(0.1, 80)), bw_of(x, method)
    ))
    suppressWarnings(expect_equal(
      bw_of(x, method, weights = counts * 1e-200),
      bw_of(x, method, weights = counts * 1e200),
      tolerance = 1e-6
    ))
  }
  expect_close(
    bw_of(c(1:5, 101:105), "nrd0", weights = rep(1:0, each = 5)), 0.9735846,
    1e-7
  )
  expect_close(
    bw_of(1:3, "nrd0", weights = c(50, 30, 20), weight_type = "frequency"),
    0.2673854, 1e-7
  )
})

test_that("other kernels keep the sd or convert by canonical bandwidths", {
  x <- faithful$eruptions
  expect_equal(bw_of(x, "nrd0", "epanechnikov"), bw_of(x, "nrd0"))
  ratio <- (15 * 2 * sqrt(pi))^(1 / 5)
  for (method in c("normal", "dpi", "sj", "auto")) {
    chosen <- select_bandwidth(x, method, "epanechnikov")
    expect_equal(chosen$h, ratio * bw_of(x, method))
    expect_equal(chosen$bw, chosen$h / sqrt(5))
  }
})

test_that("an IQR of 0 falls back to the sd, with a warning and a note", {
  x <- c(rep(0, 8), 1, 5)
  chosen <- cautioned(select_bandwidth(x, "nrd0"), "zero_iqr")
  expect_close(chosen$bw, 0.8958706, 1e-7)
  expect_named(chosen$notes, "zero_iqr")
  expect_cautions(bw_of(x, "nrd"), "zero_iqr")
  expect_cautions(bw_of(x, "dpi"), "zero_iqr")
  noisy <- c(0, rep(0.3, 5), rep(0.1 + 0.2, 5), 1)
  expect_close(cautioned(bw_of(noisy, "nrd0"), "zero_iqr"), 0.1242721, 1e-7)
})

test_that("auto barely moves when a smooth sample is rounded", {
  set.seed(5)
  for (n in c(200, 5000, 1e5)) {
    for (x in list(rnorm(n), two_humps(n), rgamma(n, 4))) {
      bw <- bw_of(x, "auto")
      for (step in bw * c(0.1, 0.5, 1)) {
        rounded <- expect_silent(bw_of(round(x / step) * step, "auto"))
        expect_close(rounded / bw, 1, 0.15)
      }
    }
  }
})

test_that("coarse rounding, spikes and copies do not collapse the choice", {
  set.seed(6)
  counts <- rpois(5000, 4)
  expect_gte(bw_of(counts, "auto"), 0.5)
  expect_gte(cautioned(bw_of(counts, "sj"), "ties", "steps of 1"), 0.5)
  expect_close(bw_of(quakes$mag, "auto"), 0.09, 0.03)
  expect_close(cautioned(bw_of(quakes$mag, "sj"), "ties"), 0.09, 0.01)
  expect_silent(bw_of(faithful$waiting, "sj"))

  for (n in c(1000, 1e5)) {
    rain <- rgamma(n, 4)
    spiked <- sample(c(rain, numeric(n / 2)))
    expect_close(bw_of(spiked, "auto") / bw_of(rain, "auto"), 1, 0.15)
    expect_cautions(bw_of(spiked, "sj"), "ties")
  }
  x <- rnorm(200)
  expect_equal(bw_of(rep(x, 4), "auto"), bw_of(x, "auto"), tolerance = 1e-6)
})

test_that("a selection prints and plots its criterion", {
  chosen <- select_bandwidth(faithful$eruptions, "sj")
  expect_snapshot(chosen)
  expect_close(approx(as.data.frame(chosen), xout = chosen$bw)$y, 0, 0.01)
  picture <- drawing(plot(chosen))
  expect_equal(drawn(picture, "C_abline")[[1]][[4]], chosen$bw)
  rule <- select_bandwidth(faithful$eruptions, "nrd")
  expect_equal(rule$criterion$bw[which.min(rule$criterion$value)], rule$bw)
})

test_that("on a million rows, quartiles from the cells change nothing", {
  set.seed(7)
  for (x in list(two_humps(1.1e6), rlogis(1.1e6))) {
    counted <- function(method) {
      # Half as many rows, so that the exact quartiles are found.
      bw_of(
        x[1:5.5e5], method,
        weights = rep(2, 5.5e5), weight_type = "frequency"
      )
    }
    expect_equal(
      bw_of(rep(x[1:5.5e5], 2), "dpi"), counted("dpi"),
      tolerance = 1e-7
    )
    expect_equal(
      bw_of(x, "auto"), min(bw_of(x, "sj"), bw_of(x, "isj")),
      tolerance = 1e-5
    )
  }
})

test_that("a large sample of a few values counts its rare ones too", {
  set.seed(12)
  x <- sample(c(round(two_humps(2e5)), -0, rep(0.5, 20), rnorm(500), NA))
  runs <- rle(sort(x))
  expect_equal(
    bw_of(x, "dpi", na.rm = TRUE),
    bw_of(runs$values, "dpi", weights = runs$lengths, weight_type = "frequency")
  )
})
