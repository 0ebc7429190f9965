mode_count <- function(x, ...) nrow(find_modes(fit_kde(x, ...)))

whole_heights <- round(c(64 + 2 * z(5000), 70 + 2 * z(5000)))

test_that("a second rounding or a second precision hides no hump", {
  tenths <- round(67 + 3 * z(100), 1)
  cases <- list(
    list(x = round(whole_heights * 2.54), bw = c(1.5, 2)),
    list(x = round(whole_heights * 2.54, 1), bw = c(1.5, 1.6)),
    list(x = c(whole_heights, tenths), bw = c(0.55, 0.65)),
    list(x = c(whole_heights, 67 + 3 * z(2000)), bw = c(0.55, 0.65))
  )
  for (case in cases) {
    for (method in c("auto", "sj", "isj", "lscv")) {
      bw <- suppressWarnings(bw_of(case$x, method))
      expect_close(bw, mean(case$bw), diff(case$bw) / 2, method)
    }
    modes <- find_modes(fit_kde(case$x))
    expect_equal(sum(modes$density > 0.05 * max(modes$density)), 2)
  }
  expect_close(bw_of(airquality$Wind, "auto"), 1.25, 0.35)
})

test_that("heaps are smoothed over, whatever holds the data", {
  units <- rep(c(1, 5), c(7, 3))
  ages <- round((45 + 12 * z(20000)) / units) * units
  runs <- rle(sort(ages))
  bw <- bw_of(ages, "auto")
  expect_equal(mode_count(ages), 1)
  expect_equal(bw_of(sketch_sample(ages), "auto"), bw)
  counted <- bw_of(
    runs$values, "auto",
    weights = runs$lengths, weight_type = "frequency"
  )
  expect_equal(counted, bw)
  expect_equal(mode_count(ages, weights = 2 + sin(seq_along(ages))), 1)
})

test_that("near ties draw no needles", {
  set.seed(1)
  centres <- rnorm(100)
  for (noise in c(1e-9, 0.002, 0.01)) {
    near <- rep(centres, each = 10) + rnorm(1000, 0, noise)
    expect_close(bw_of(near, "auto") / bw_of(centres, "auto"), 1, 0.4)
  }
  for (amount in c(0.01, 0.2, 0.4)) {
    expect_equal(mode_count(jitter(round(3 * z(1000)), amount = amount)), 1)
  }
})

test_that("one edge or one narrow heap does not set the whole bandwidth", {
  set.seed(2)
  for (x in list(rexp(2000), rlnorm(2000, 0, 2))) {
    expect_gte(signif(bw_of(x, "auto") / bw_of(x, "sj"), 12), 1)
  }
  expect_gt(bw_of(c(z(700), 1 + 1e-4 * z(300)), "auto"), 0.15)
  skip_if_not_installed("ggplot2")
  expect_close(bw_of(ggplot2::txhousing$median, "auto", na.rm = TRUE), 7e3, 3e3)
})

test_that("narrow humps far apart get their own bandwidth", {
  for (n in c(10, 100, 1000)) {
    x <- c(z(n), 1000 + z(n))
    expect_equal(bw_of(x, "auto"), bw_of(x, "isj"), tolerance = 1e-6)
    expect_lt(bw_of(x, "auto"), 2 * bw_of(z(n), "normal"))
  }
})

test_that("claws are followed as far as half of Sheather-Jones", {
  claws <- c(z(150), outer(0.1 * z(30), seq(-1, 1, 0.5), `+`))
  expect_equal(expect_silent(bw_of(claws, "auto")) / bw_of(claws, "sj"), 0.51)
})

test_that("no column of the base data sets gets under half of Sheather-Jones", {
  tables <- Filter(is.data.frame, as.list(as.environment("package:datasets")))
  columns <- lapply(unlist(tables, recursive = FALSE), na.omit)
  columns <- Filter(function(x) is.numeric(x) && sd(x) > 0, columns)
  ratios <- suppressWarnings(vapply(columns, function(x) {
    bw_of(as.vector(x), "auto") / bw_of(as.vector(x), "sj")
  }, 0))
  expect_gt(length(ratios), 150)
  expect_gte(min(ratios), 0.5)
})
