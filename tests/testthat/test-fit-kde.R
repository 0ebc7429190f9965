test_that("density and CDF are the formula for every kernel on hard data", {
  set.seed(1)
  for (case in awkward_samples(700)) {
    for (kernel in kernel_names) {
      w <- if (runif(1) < 0.5) rexp(700)^3
      fit <- fit_kde(case$x, h = case$h, kernel = kernel, weights = w)
      t <- points_near(case$x, case$h)
      expected <- plain_density(t, case$x, case$h, kernel, w)
      expect_close(ddens(t, fit), expected, 1e-9 * max(expected), kernel)
      expected <- plain_cdf(t, case$x, case$h, kernel, w)
      expect_close(pdens(t, fit), expected, 1e-9, kernel)
      expect_close(pdens(t, fit, lower.tail = FALSE), 1 - expected, 1e-9)
    }
  }
})

test_that("large samples take the one-pass route to the same numbers", {
  set.seed(2)
  cases <- awkward_samples(110000)
  for (i in seq_along(cases)) {
    x <- cases[[i]]$x
    h <- cases[[i]]$h
    for (kernel in c("gaussian", kernel_names[i], "rectangular")) {
      fit <- fit_kde(x, h = h, kernel = kernel, n = 2)
      t <- points_near(x, h, 1)
      expected <- plain_density(t, x, h, kernel)
      expect_close(ddens(t, fit), expected, 1e-9 * max(expected), kernel)
      expect_close(pdens(t[9], fit), plain_cdf(t[9], x, h, kernel), 1e-9)
    }
  }
})

test_that("a few points need only the rows near them", {
  set.seed(21)
  kernels <- c("epanechnikov", "rectangular", "cosine", "exponential")
  for (trial in trials) {
    x <- round(c(rlnorm(9000), 40 + rnorm(trial)), sample(c(2, 9), 1))
    # Over 100,000 rows are summed by pieces, and fewer by a sort.
    if (trial %% 4 == 0) x <- c(x, rlnorm(1e5))
    w <- if (trial %% 3 > 0) rpois(length(x), 2) / 3
    kernel <- sample(kernels, 1)
    fit <- suppressWarnings(fit_kde(
      c(x, NA),
      h = 0.02, kernel = kernel, weights = if (!is.null(w)) c(w, 1),
      na.rm = TRUE
    ))
    withr::local_options(sandpile.simd = sample(available_simd(), 1))
    for (at in list(x[1] + 0.02, sample(x, 3), -1, 20, c(-1, 99), max(x))) {
      expect_close(ddens(at, fit), plain_density(at, x, 0.02, kernel, w), 1e-9)
      expect_close(pdens(at, fit), plain_cdf(at, x, 0.02, kernel, w), 1e-10)
    }
    expect_equal(pdens(qdens(0.9, fit), fit), 0.9, tolerance = 1e-9)
  }
})

test_that("very many points are swept to the same numbers", {
  set.seed(23)
  x <- 1e6 + c(rlnorm(300), 50)
  w <- rlnorm(301, 0, 3)
  at <- sample(c(x, x + 0.3, runif(5000, min(x) - 1, min(x) + 9)))
  for (kernel in setdiff(names(plain_kernels), "gaussian")) {
    fit <- suppressWarnings(fit_kde(x, h = 0.3, kernel = kernel, weights = w))
    plain <- plain_density(at[1:300], x, 0.3, kernel, w)
    expect_close(ddens(at, fit)[1:300], plain, 1e-10, kernel)
    expect_equal(
      ddens(at, fit, log = TRUE)[1:300], ddens(at[1:300], fit, log = TRUE),
      tolerance = 1e-10
    )
  }
})

test_that("one point of a polynomial kernel has every digit", {
  set.seed(23)
  x <- c(sample(0:40, 1202, replace = TRUE), 60L)
  w <- rexp(length(x))
  for (kernel in c("rectangular", "triangular", "epanechnikov", "triweight")) {
    fit <- fit_kde(x, h = 3, kernel = kernel, weights = w)
    for (simd in available_simd()) {
      withr::local_options(sandpile.simd = simd)
      for (at in c(0, 7.3, 42.99, 43, 61)) {
        expected <- log(plain_density(at, x, 3, kernel, w))
        expect_equal(ddens(at, fit, log = TRUE), expected, tolerance = 1e-11)
      }
    }
  }
})

test_that("the exponential kernel keeps its digits between and beyond rows", {
  set.seed(24)
  x <- c(round(rlnorm(500), 2), 90)
  w <- c(rexp(500), 1e-30)
  fit <- fit_kde(x, h = 0.1, kernel = "exponential", weights = w, n = 2)
  for (t in c(-60, min(x), x[1], 1.234, 50, 89.9, 90, 120)) {
    halves <- exp(-abs(t - x) / 0.1) / 2
    expected <- c(
      weighted.mean(halves, w) / 0.1,
      weighted.mean(ifelse(x < t, 1 - halves, halves), w),
      weighted.mean(ifelse(x < t, halves, 1 - halves), w)
    )
    found <- c(ddens(t, fit), pdens(t, fit), pdens(t, fit, lower.tail = FALSE))
    expect_equal(found / expected, rep(1, 3), tolerance = 1e-11)
  }
  expect_equal(
    ddens(-1e4, fit, log = TRUE), ddens(-1, fit, log = TRUE) - 9999 / 0.1
  )
})

test_that("a compact kernel's tails at very many points are those at a few", {
  set.seed(25)
  x <- c(round(rlnorm(400), 1), 50)
  at <- sample(c(x, x + 0.3, x - 0.3, runif(4000, -1, 52)))
  for (kernel in c("rectangular", "epanechnikov", "tricube", "cosine")) {
    fit <- fit_kde(x, h = 0.3, kernel = kernel, weights = rexp(401), n = 2)
    for (lower in c(TRUE, FALSE)) {
      swept <- pdens(at, fit, lower.tail = lower)[1:1000]
      few <- pdens(at[1:1000], fit, lower.tail = lower)
      expect_true(all(abs(swept - few) <= 1e-10 * few))
    }
  }
})

test_that("rows that were damaged after the fit are passed over", {
  fit <- fit_kde(z(2e4), h = 0.1, kernel = "epanechnikov")
  whole <- ddens(0, fit)
  fit$sample$values[1:3] <- c(NA, Inf, -Inf)
  expect_equal(ddens(0, fit), whole)
  fit$sample$range[] <- NaN
  expect_fails(qdens(0.3, fit), "damaged")
})

test_that("one point in a Gaussian's far tail keeps its digits", {
  set.seed(22)
  x <- c(rnorm(9000), 30)
  fit <- fit_kde(x, h = 0.02)
  for (at in c(-1e3, min(x) - 0.3, 12, 29.7, 31)) {
    expect_equal(ddens(at, fit, log = TRUE), plain_log_density(at, x, 0.02))
  }
})

test_that("every vector path gives the formula, whatever the threads", {
  set.seed(3)
  x <- c(rt(140001, 2), NA)
  for (w in list(NULL, runif(length(x)))) {
    for (kernel in c("gaussian", "tricube")) {
      t <- seq(-4, 4, length.out = 9)
      expected <- plain_density(t, head(x, -1), 0.1, kernel, head(w, -1))
      for (simd in available_simd()) {
        fits <- lapply(c(1, 2, 5), function(threads) {
          with_options(list(sandpile.simd = simd, sandpile.threads = threads), {
            fit_kde(x,
              h = 0.1, kernel = kernel, n = 9, from = -4, to = 4,
              weights = w, na.rm = TRUE
            )$y
          })
        })
        expect_close(fits[[1]], expected, 1e-9 * max(expected), simd)
        expect_identical(fits[[2]], fits[[1]])
        expect_identical(fits[[3]], fits[[1]])
      }
    }
  }
})

test_that("the worst place in a cell still keeps the promise", {
  t <- seq(-6, 6, by = 1 / 64)
  for (x in c(0, 0.25 - 1e-12)) {
    expect_close(ddens(t, fit_kde(x, bw = 1)), dnorm(t, x), 1e-9 * dnorm(0))
  }
})

test_that("the logarithm is exact however far out", {
  fit <- fit_kde(0:1, bw = 1)
  expect_equal(ddens(6, fit), 7.463977e-7, tolerance = 1e-7)
  expect_close(ddens(50, fit, log = TRUE), -1202.112086, 1e-6)

  set.seed(4)
  x <- c(rnorm(3000), 40)
  w <- c(rexp(3000), 1e-30)
  t <- c(-2000, seq(-12, 60, by = 0.37))
  for (kernel in c("gaussian", "exponential")) {
    fit <- fit_kde(x, h = 0.25, kernel = kernel, weights = w)
    expected <- plain_log_density(t, x, 0.25, kernel, w)
    expect_close(ddens(t, fit, log = TRUE), expected, 1e-6, kernel)
  }
  edge <- fit_kde(c(0, -runif(99)), h = 1, kernel = "triweight")
  expect_close(
    ddens(1 - 2^-30, edge, log = TRUE), log(35 / 32 * 2^-87 / 100), 1e-6
  )
  expect_identical(ddens(2, edge, log = TRUE), -Inf)
  expect_identical(ddens(1e308, fit_kde(0, bw = 1e-10), log = TRUE), -Inf)
})

test_that("a far outlier changes neither the density nor the curve's area", {
  fit <- fit_kde(c(z(99), 1e4), bw = 0.36)
  expect_close(ddens(0, fit), 0.3716062, 1e-7)
  expect_close(area_under(fit$x, fit$y), 1, 0.01)
})

test_that("the default grid draws the estimate on any data", {
  set.seed(5)
  for (case in awkward_samples(2000)) {
    for (kernel in c("gaussian", "exponential", "rectangular", "biweight")) {
      fit <- fit_kde(case$x, h = case$h, kernel = kernel)
      peak <- max(fit$y)
      expect_false(is.unsorted(fit$x, strictly = TRUE))
      expect_close(area_under(fit$x, fit$y), 1, 0.01, kernel)
      expect_close(fit$y, ddens(fit$x, fit), 1e-9 * peak)
      t <- case$x[1:200]
      chords <- approx(fit$x, fit$y, t)$y
      if (kernel != "rectangular") {
        expect_close(chords, ddens(t, fit), 0.03 * peak, kernel)
      }
    }
  }
})

test_that("the default grid is even where that is enough", {
  fit <- fit_kde(faithful$eruptions, bw = 0.2)
  expect_equal(fit$x, seq(1.6 - 0.6, 5.1 + 0.6, length.out = 512))
})

test_that("a grid that cannot show the estimate says so", {
  fit <- cautioned(fit_kde(1e9 + 0:2, bw = 1e-12), "grid")
  expect_named(fit$notes, "grid")
  expect_equal(ddens(1e9, fit), dnorm(0) / 3e-12)
})

test_that("a given grid is used exactly, and does not wrap around", {
  fit <- fit_kde(c(0, 1, 2, 10), bw = 1, from = -1, to = 11, n = 25)
  expect_identical(fit$x, seq(-1, 11, length.out = 25))
  expect_close(fit$y[1], 0.0750984, 1e-7)
  expect_length(fit_kde(c(z(99), 1e4), n = 512)$x, 512)
  expect_fails(fit_kde(1:3, from = 2, to = 1), "argument", "above")
  expect_fails(fit_kde(1:3, n = 1e10), "limit")
})

test_that("bw, h and adjust say the same thing", {
  x <- faithful$eruptions
  by_h <- fit_kde(x, h = 0.5, kernel = "epanechnikov")
  expect_equal(by_h$bw, 0.5 / sqrt(5))
  halved <- fit_kde(x, bw = 2 * by_h$bw, adjust = 0.5, kernel = "epanechnikov")
  expect_equal(halved[c("h", "y")], by_h[c("h", "y")])
  expect_equal(fit_kde(x, bw = bw.nrd)$bw, bw.nrd(x))
  chosen <- select_bandwidth(x, "dpi", "biweight")
  fields <- c("bw", "h", "kernel", "bw_method")
  expect_equal(
    fit_kde(x, chosen)[fields], fit_kde(x, "DPI", "biweight")[fields]
  )

  expect_fails(fit_kde(x, bw = 1, h = 1), "argument", "not both")
  for (bw in list(0, -1, NA, Inf, 1:2, function(x) "wide")) {
    expect_fails(fit_kde(x, bw = bw), "argument", "positive")
  }
  expect_fails(fit_kde(x, bw = 1e-320), "limit")
})

test_that("a function for bw sees the weights, or the fit warns", {
  expect_equal(
    fit_kde(1:3, bw.nrd0, weights = 3:1, weight_type = "frequency")$bw,
    bw.nrd0(rep(1:3, 3:1))
  )
  rule <- function(x, weights) weighted.mean(x, weights)
  expect_equal(fit_kde(1:3, rule, weights = 3:1)$bw, 10 / 6)
  expect_cautions(fit_kde(1:3, bw.nrd0, weights = 3:1), "weights_ignored")
})

test_that("constant and single values need a given bandwidth", {
  expect_fails(fit_kde(rep(1000, 5)), "constant", "1,000")
  expect_fails(fit_kde(c(0.3, 0.1 + 0.2)), "constant")
  expect_fails(fit_kde(3), "too_few", "single")
  expect_fails(fit_kde(1:2, weights = c(1, 1e-30)), "too_few", "weight")
  expect_fails(fit_kde(numeric(), bw = 1), "empty", "empty")
  expect_fails(fit_kde(c(NA, NA), na.rm = TRUE), "empty", "missing")
  expect_fails(fit_kde(1:2, weights = c(0, 0)), "empty", "weights")
  expect_equal(ddens(1001, fit_kde(rep(1000, 5), bw = 1)), dnorm(1))
  expect_equal(ddens(3, fit_kde(3, bw = 2)), dnorm(0) / 2)
})

test_that("a fit is a plain list that survives saving", {
  set.seed(6)
  seed <- .Random.seed
  fit <- fit_kde(faithful$eruptions)
  expect_identical(.Random.seed, seed)
  expect_identical(fit$format_version, 1L)
  restored <- unserialize(serialize(fit, NULL))
  expect_identical(ddens(c(2, 30), restored), ddens(c(2, 30), fit))
  fit$cells$left <- 1
  expect_fails(ddens(2, fit), "damaged")
})

test_that("the midterm has the lecture's Epanechnikov estimates", {
  at_50 <- vapply(c(0.5, 1.5, 2, 5), function(h) {
    ddens(50, fit_kde(midterm, kernel = "epanechnikov", h = h))
  }, 0)
  expect_close(at_50, c(0.0857143, 0.0523810, 0.0455357, 0.0354857), 1e-7)
})
