test_that("every numeric class gives the same estimate", {
  x <- c(1, 0, 0, 1, 1, 0, 1)
  expected <- fit_kde(x, bw = 0.3)$y
  labelled <- structure(x, labels = c(no = 0), class = "haven_labelled")
  spellings <- list(
    as.integer(x), x == 1, ts(x), cbind(x), data.frame(x), labelled, I(x),
    array(x)
  )
  for (same in spellings) {
    expect_identical(fit_kde(same, bw = 0.3)$y, expected)
  }
  expect_identical(fit_kde(faithful["waiting"])$name, "waiting")
  big <- c(1500000000L, 1800000000L, 2000000000L)
  expect_identical(fit_kde(big)$y, fit_kde(as.double(big))$y)
})

test_that("integer64 is read by value", {
  skip_if_not_installed("bit64")
  x <- c(-5e12, 3, 4e12, NA)
  fit <- fit_kde(bit64::as.integer64(x), na.rm = TRUE)
  expect_identical(fit$y, fit_kde(x, na.rm = TRUE)$y)
  expect_identical(ddens(bit64::as.integer64(x), fit), ddens(x, fit))
  expect_cautions(fit_kde(bit64::as.integer64(c(0, 2^60))), "precision")
})

test_that("SPSS's missing codes are missing", {
  x <- structure(c(1, 2, 4, 99), na_values = 99, class = "haven_labelled_spss")
  expect_identical(fit_kde(x, na.rm = TRUE)$range, c(1, 4))
})

test_that("dates, times and durations keep their class", {
  days <- as.Date("2020-01-01") + c(0, 3, 10, 11, 40)
  times <- as.POSIXct("2020-01-01", tz = "Asia/Tokyo") + 3600 * c(0, 3, 10)
  waits <- as.difftime(c(5, 7, 20), units = "mins")
  for (x in list(days, times, waits)) {
    fit <- fit_kde(x)
    results <- list(
      qdens(0.5, fit), rdens(1, fit), as.data.frame(fit)$x, expected_value(fit)
    )
    for (result in results) {
      expect_mapequal(attributes(result), attributes(x))
    }
    expect_equal(pdens(qdens(0.3, fit), fit), 0.3)
  }
  expect_identical(fit_kde(as.POSIXlt(times))$y, fit_kde(times)$y)
  expect_identical(fit_kde(days, bw = as.difftime(1, units = "weeks"))$bw, 7)
  fit <- fit_kde(waits)
  expect_identical(ddens(as.difftime(360, units = "secs"), fit), ddens(6, fit))
  expect_fails(ddens(days, fit), "type")
})

test_that("text is refused with its likely cause", {
  expect_fails(fit_kde(c("1", "2,5")), "type", "decimal comma")
  expect_fails(fit_kde(c("1", "1,234,567")), "type", "thousands")
  expect_fails(fit_kde(factor(c("1", "n/a"))), "type", "missing value")
  expect_fails(fit_kde(factor(1:3)), "type", "as.character")
  expect_fails(fit_kde("\xff"), "type")
  expect_fails(fit_kde(character()), "type")
  expect_fails(fit_kde("{stop('ran')}"), "type", "\\{stop\\('ran'\\)\\}")
  for (x in list(NULL, list(1, 2), 1i, mean)) expect_fails(fit_kde(x), "type")
})

test_that("missing rows are left out, counted and warned of once", {
  x <- c(10, 20, 30, 99)
  w <- c(1, 1, 1, NA)
  fit <- cautioned(fit_kde(x, weights = w), "missing", "1 missing value")
  expect_identical(c(fit$n, fit$n_missing), c(3, 1))
  expect_identical(fit$y, fit_kde(c(10, 20, 30))$y)
  expect_identical(list(x, w), list(c(10, 20, 30, 99), c(1, 1, 1, NA)))
  expect_silent(fit_kde(c(1, 2, NaN), na.rm = TRUE))

  counted <- fit_kde(
    c(1, 2, NA, NA),
    weights = c(2, 3, 4, 0), weight_type = "frequency", bw = 1, na.rm = TRUE
  )
  expect_identical(c(counted$n, counted$n_missing), c(5, 4))
})

test_that("densities leave out infinite values with a warning", {
  fit <- cautioned(fit_kde(c(1, 2, 4, Inf, -Inf)), "infinite", "2 infinite")
  expect_identical(fit$y, fit_kde(c(1, 2, 4))$y)
  expect_fails(fit_kde(Inf), "empty", "finite")
  expect_fails(fit_kde(c(0, 1.7e308)), "limit")
})

test_that("a weight of 0 is a row that is not there", {
  fit <- fit_kde(c(1, 2, 4, 1e6, Inf), weights = c(1, 2, 3, 0, 0))
  expected <- fit_kde(c(1, 2, 4), weights = 1:3)
  expect_identical(fit[c("x", "y", "n")], expected[c("x", "y", "n")])
})

test_that("bad weights are refused", {
  expect_fails(fit_kde(1:3, weights = c(1, -1, 1)), "weights", "weight 2 is -1")
  expect_fails(fit_kde(1:3, weights = c(1, 1, Inf)), "weights")
  expect_fails(fit_kde(1:3, weights = 1:2), "weights")
  frequencies <- function(w) {
    fit_kde(1:2, weights = w, weight_type = "frequency")
  }
  expect_fails(frequencies(c(1, 0.5)), "weights", "whole")
  expect_fails(frequencies(c(1, 1e200)), "limit")
})

test_that("the scan's moments survive offsets, units and gaps", {
  set.seed(1)
  base <- rexp(70001)
  for (simd in available_simd()) {
    for (case in list(c(1, 0), c(1e-3, 1.7e9), c(1e-200, 0), c(1e290, 0))) {
      x <- replace(base * case[1] + case[2], c(5, 40000), NA)
      plain <- (x[!is.na(x)] - case[2]) / case[1]
      sample <- with_options(
        list(sandpile.simd = simd), new_sample(x, NULL, "sampling", TRUE, "x")
      )
      centred <- plain - mean(plain)
      expect_identical(sample$range, range(x, na.rm = TRUE))
      expect_equal(sample$sd / case[1], sd(plain), tolerance = 1e-12)
      expect_equal(sample$skewness, mean(centred^3) / mean(centred^2)^1.5)
    }
  }
})

test_that("errors name the user's call, the argument and the way out", {
  expect_snapshot(error = TRUE, {
    fit_kde(c("1,5", "2"))
    fit_kde(1:3, kernel = "box")
    fit_kde(1:3, bandwidth = 2)
    fit_kde(rep(2, 4))
    quantile(fit_kde(1:3), 50)
    ddens(fit_kde(1:3), 2)
  })
  expect_error(fit_kde(), class = "sandpile_error")
  warning <- tryCatch(fit_kde(c(1, 2, NA)), sandpile_warning = identity)
  expect_identical(conditionCall(warning), quote(fit_kde(c(1, 2, NA))))
})
