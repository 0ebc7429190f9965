counts_of <- function(...) fit_histogram(...)$counts

test_that("the midterm's counts depend on the origin as in the lecture", {
  expect_equal(
    counts_of(midterm, width = 4, origin = 0),
    c(0, 0, 1, 0, 1, 2, 1, 0, 3, 4, 2, 3, 6, 4, 4, 2, 2)
  )
  expect_equal(
    counts_of(midterm, width = 4, origin = 2),
    c(0, 1, 0, 0, 1, 2, 1, 1, 3, 4, 3, 4, 6, 4, 2, 2, 1)
  )
  expect_snapshot(fit_histogram(midterm))
})

test_that("counts and heights are those of hist(), on every path", {
  set.seed(1)
  fields <- c("breaks", "counts", "density", "mids")
  for (x in list(rnorm(40), round(rexp(150000), 1), rcauchy(150000))) {
    breaks <- sort(c(range(x), runif(30, 0, 1), 0.5, 0.7))
    for (closed in c("right", "left")) {
      expected <- hist(
        x, breaks,
        right = closed == "right", plot = FALSE, fuzz = 0
      )
      for (simd in available_simd()) {
        found <- with_options(
          list(sandpile.simd = simd), fit_histogram(x, breaks, closed = closed)
        )
        expect_equal(found[fields], expected[fields])
      }
    }
  }
  x <- c(runif(5000), 0:9 / 10 + 1e-13, 1:10 / 10 - 1e-13)
  for (simd in available_simd()) {
    expect_equal(
      with_options(list(sandpile.simd = simd), counts_of(x, 0:10 / 10)),
      tabulate(ceiling(10 * x))
    )
  }
  x <- faithful$waiting
  expect_equal(
    fit_histogram(x, "sturges", pretty = TRUE)[fields],
    hist(x, plot = FALSE)[fields]
  )
})

test_that("a value within rounding of an edge is on it, and no other", {
  expect_equal(counts_of(0:9 / 10, seq(0, 1, 0.1), closed = "left"), rep(1, 10))
  expect_equal(counts_of(-99:100 / 10, width = 0.1, origin = -10), rep(1, 200))
  expect_equal(
    counts_of(-100:99 / 10, seq(-10, 10, 0.1), closed = "left"), rep(1, 200)
  )
  expect_equal(counts_of(c(0.5, 1.01, 5e6), c(0, 1, 1e7)), c(1, 2))
  expect_equal(counts_of(c(0, 0.1 + 0.2), width = 0.1), c(1, 0, 1))
})

test_that("bins, width, origin and range lay out the edges", {
  edges <- function(...) fit_histogram(c(1, 4, 10), ...)$breaks
  expect_equal(edges(bins = 3), c(1, 4, 7, 10))
  expect_equal(edges(3), c(1, 4, 7, 10))
  expect_equal(edges(width = 4), c(1, 5, 9, 13))
  expect_equal(edges(width = 4, origin = 6), c(-2, 2, 6, 10))
  expect_equal(edges(width = 4, origin = 20), c(0, 4, 8, 12))
  expect_equal(edges(width = 4, origin = 2^70), c(0, 4, 8, 12))
  expect_equal(edges(bins = 2, origin = 0), c(0, 5, 10))
  expect_equal(edges(bins = 3, origin = 5), c(1, 5, 9, 13))
  expect_equal(edges(bins = 2, width = 6), c(1, 7, 13))
  expect_equal(edges(bins = 2, range = c(0, 20)), c(0, 10, 20))
  expect_equal(edges(function(x) range(x)), c(1, 10))
  expect_equal(edges(select_bins(c(1, 10), "sqrt")), c(1, 5.5, 10))
  expect_fails(edges(c(3, 2)), "argument", "increasing")
  expect_fails(edges("scott", width = 2), "argument", "combined")
  expect_fails(edges(0:10, origin = 2), "argument", "combined")
})

test_that("a given width doubles neither end bin of rounded data", {
  days <- as.Date("2021-01-01") + 0:27
  for (closed in closed_sides) {
    counts <- function(...) counts_of(..., closed = closed)
    expect_equal(counts(1:6, width = 1), rep(1, 6))
    expect_equal(counts(1:6, width = 1, bins = 6), rep(1, 6))
    expect_equal(counts(days, width = 7), rep(7, 4))
    expect_equal(counts(0:62, width = 31), c(31, 31, 1))
    expect_equal(counts(1e6 + 1:90 / 10, width = 0.3), rep(3, 30))
    expect_equal(counts(c(rep(1:3, 50), 1.2), width = 1), c(51, 50, 50))
    expect_equal(counts(1:3, width = 1, weights = 1:3), 1:3 / 2)
    expect_equal(counts(sketch_sample(1:6), width = 1), rep(1, 6))
    expect_equal(counts(cbind(1:6, 6:1), width = 1), rep(1, 6))
    expect_equal(fit_polygon(1:6, width = 1, closed = closed)$x, 0:7)
    ash <- fit_ash(1:6, width = 1, closed = closed)
    expect_equal(ddens(c(1.5, 3.2, 5.5), ash), rep(1 / 6, 3))
  }
})

test_that("bins start at the minimum or the origin where that is no fault", {
  expect_equal(counts_of(1:6, width = 1, origin = 1), c(2, 1, 1, 1, 1))
  expect_equal(counts_of(1:6, width = 1, bins = 5), c(2, 1, 1, 1, 1))
  expect_equal(counts_of(0:64, width = 32), c(33, 32))
  expect_equal(fit_histogram(0:5, width = 3, closed = "left")$breaks, 0:2 * 3)
})

test_that("an open bin counts all on its side, and ends with the data", {
  x <- c(1, 5, 20, 300)
  fit <- expect_silent(fit_histogram(x, c(0, 10, 100, Inf)))
  expect_equal(fit$counts, c(2, 1, 1))
  expect_equal(fit$breaks, c(0, 10, 100, 300))
  expect_equal(pdens(c(100, 200, Inf), fit), c(0.75, 0.875, 1))
  expect_match(fit$notes[["open_above"]], "300")
  expect_equal(counts_of(-x, c(-Inf, -100, -10, 0)), c(1, 1, 2))
  expect_equal(fit_histogram(x, c(-Inf, 2, 400, Inf))$breaks[4], 798)
  expect_equal(counts_of(x, c(-Inf, Inf)), 4)
  expect_equal(counts_of(3, c(-Inf, Inf)), 1)
  expect_equal(counts_of(x, c(-Inf, 0, Inf)), c(0, 4))
  expect_equal(counts_of(x, c(-Inf, 1, Inf)), c(1, 3))
  expect_equal(counts_of(x, c(0, 300, Inf), closed = "left"), c(3, 1))
  expect_equal(counts_of(cbind(x, x), c(0, 10, Inf)), c(2, 2))
  expect_equal(pdens(Inf, fit_polygon(x, c(0, 10, Inf))), 1)
  expect_fails(fit_histogram(x, c(0, Inf, Inf)), "argument", "increasing")
  expect_fails(fit_histogram(x, range = c(0, Inf)), "argument", "finite")
})

test_that("values outside the bins are counted and reported", {
  fit <- cautioned(fit_histogram(1:10, c(2, 5, 7)), "outside", "1 below 2")
  expect_equal(c(fit$counts, fit$n, fit$n_outside), c(4, 2, 6, 4))
  weighted <- cautioned(
    fit_histogram(1:3, c(0, 1, 2), weights = c(1, 3, 50)), "outside"
  )
  expect_equal(c(weighted$counts, weighted$n_outside), c(0.5, 1.5, 1))
  expect_fails(fit_histogram(1:3, c(5, 6)), "empty")
})

test_that("extreme values lose nothing and keep the edges apart", {
  fits <- list(
    fit_histogram(c(1, 1 + 2^-52), bins = 10), fit_histogram(rep(2^60, 3)),
    fit_histogram(c(1500000000L, 1800000000L, 2000000000L)),
    fit_histogram(c(-1e300, 1e300)), fit_histogram(c(0, 5e-324), "scott")
  )
  for (fit in fits) {
    expect_false(is.unsorted(fit$breaks, strictly = TRUE))
    expect_equal(c(sum(fit$counts), fit$n_outside), c(fit$n, 0))
    expect_equal(sum(fit$density * diff(fit$breaks)), 1)
  }
  expect_length(fits[[1]]$counts, 10)
  expect_identical(
    counts_of(
      c(0.5, 2), c(0, 1, 3),
      weights = c(1e17, 1), weight_type = "frequency"
    ),
    c(1e17, 1)
  )
})

test_that("too many bins are refused at once", {
  expect_fails(fit_histogram(c(0, 1e9), width = 0.1), "limit", "1,000,000")
  expect_fails(fit_histogram(1:2, bins = 1e10), "limit")
  expect_fails(fit_histogram(1:2, 1:1e10), "limit")
  expect_fails(fit_histogram(1:2, width = 1, origin = -1e12), "limit")
  expect_fails(fit_ash(1:2, 200, bins = 1e5), "limit")
})

test_that("dates have date edges, and calendar bins", {
  days <- as.Date("2021-01-01") + 0:89
  expect_s3_class(fit_histogram(days)$breaks, "Date")
  expect_equal(counts_of(days, "month"), c(31, 28, 31))
  week <- as.difftime(1, units = "weeks")
  expect_equal(
    fit_histogram(days, width = week, origin = days[1])$breaks[2], days[8]
  )
  hours <- as.POSIXct("2021-03-27", tz = "Europe/Paris") + 3600 * 0:70
  expect_equal(counts_of(hours, "day"), c(24, 23, 24))
})

test_that("the plot draws the bars, ready for a curve on top", {
  fit <- fit_histogram(faithful$eruptions, "plugin")
  picture <- drawing({
    plot(fit)
    lines(fit_kde(faithful$eruptions))
  })
  expect_equal(drawn(picture, "C_rect")[[1]][[4]], fit$density[fit$counts > 0])
  expect_gt(picture$usr[4], max(fit_kde(faithful$eruptions)$y))
  expect_true("Count" %in% drawn_text(drawing(plot(fit, freq = TRUE))))
  expect_lt(drawing(plot(fit_histogram(c(1:20, 1e9))))$usr[2], 100)
  expect_cautions(
    drawing(plot(fit_histogram(1:9, c(0, 1, 9)), freq = TRUE)), "unequal_bins"
  )
})

test_that("counting during the scan changes nothing", {
  set.seed(1)
  n <- early_counting$fewest_rows + 77
  spoil <- function(x) replace(x, sample.int(n, 40), c(NA, Inf))
  samples <- list(
    rnorm(n), spoil(round(rnorm(n), 1)), rpois(n, 2), 1e-70 * rnorm(n)
  )
  for (x in samples) {
    for (breaks in list(-20:20 / 10, c(-1, 0, 0.1, 3), 0:1)) {
      for (closed in closed_sides) {
        fitted <- function(x) {
          attempt(fit_histogram, list(x, breaks, closed = closed))
        }
        early <- fitted(x)
        late <- fitted(matrix(x))
        early$sample$values <- late$sample$values <- NULL
        expect_identical(early, late)
      }
    }
  }
  expect_type(counting_scan(samples[[1]], 0:1, "left"), "closure")
  expect_null(counting_scan(matrix(samples[[1]]), 0:1, "left"))
  expect_fails(fit_histogram(rep(NA_real_, n), 0:1, na.rm = TRUE), "empty")
})
