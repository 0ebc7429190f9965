grouped_toy <- function(x, ..., weights = NULL, na.rm = FALSE, by = NULL,
                        data = NULL) {
  if (has_groups(x)) {
    return(fit_each_group(grouped_toy))
  }
  fit_toy(x, weights)
}

warnings_from <- function(code) {
  found <- list()
  withCallingHandlers(code, warning = function(warning) {
    found[[length(found) + 1]] <<- warning
    invokeRestart("muffleWarning")
  })
  found
}

test_that("each estimate is that of its group alone, whatever its kind", {
  set.seed(1)
  g <- sample(rep(c("b", "a", NA), 30))
  values <- rnorm(90)
  kinds <- list(
    fit_kde, fit_density, fit_ecdf, fit_normal, fit_pmf, stem_leaf,
    fit_bernoulli = fit_bernoulli, function(...) fit_mixture(..., k = 1:2)
  )
  for (type in c("none", "sampling", "frequency")) {
    w <- if (type != "none") rpois(90, 2)
    type <- sub("none", "sampling", type)
    for (k in seq_along(kinds)) {
      all <- if (names(kinds)[k] == "") values else values > 0
      fit <- function(x, ...) kinds[[k]](x, weight_type = type, ...)
      set.seed(1)
      alone <- lapply(split_rows(g), function(i) fit(all[i], weights = w[i]))
      set.seed(1)
      expect_identical(c(fit(all, by = g, weights = w)), alone)
    }
  }
  toys <- grouped_toy(values, by = g)
  expect_identical(toys$a, fit_toy(values[g %in% "a"]))
  expect_equal(median(toys)$median, unname(vapply(toys, median, 0)))
})

test_that("so is each estimate in several dimensions", {
  for (fit in c(fit_kde, fit_normal)) {
    fits <- fit(iris[1:2], by = iris$Species)
    expect_equal(
      ddens(c(6, 3), fits$virginica), ddens(c(6, 3), fit(iris[101:150, 1:2]))
    )
  }
})

test_that("groups share the bins of all the data", {
  x <- iris$Sepal.Length
  for (fit in c(fit_histogram, fit_polygon, fit_ash)) {
    for (one in fit(x, by = iris$Species, breaks = "fd")) {
      shared <- c("edges", "width", "rule", "closed")
      expect_equal(one[shared], fit(x, breaks = "fd")[shared])
    }
  }
  fits <- fit_histogram(x, by = iris$Species, bins = 7, closed = "left")
  expect_equal(
    Reduce(`+`, lapply(fits, `[[`, "counts")),
    fit_histogram(x, bins = 7, closed = "left")$counts
  )
  joint <- fit_histogram(iris[1:2], by = iris$Species)
  expect_equal(joint$setosa$breaks, fit_histogram(iris[1:2])$breaks)
  days <- as.Date("2024-01-15") + 0:59
  months <- fit_histogram(days, "month", by = days > days[30])
  expect_equal(months[[1]]$counts, c(17, 13, 0))
})

test_that("a group may lack one of two categories", {
  fits <- fit_bernoulli(c("no", "yes", "yes", "yes"), by = c(1, 1, 2, 2))
  expect_equal(coef(fits)$estimate, c(0.5, 1))
})

test_that("dates and units reach each group", {
  times <- as.POSIXct("2024-03-01", tz = "Asia/Tokyo") + 3600 * z(20)
  found <- median(fit_ecdf(times, by = rep(1:2, 10)))$median
  expect_identical(found, times[9:10])
  skip_if_not_installed("units")
  metres <- units::set_units(c(200, 800, 1500, 3000), "m")
  fits <- fit_ecdf(metres, by = c(1, 2, 1, 2))
  expect_equal(pdens(units::set_units(1, "km"), fits)$p, c(0.5, 0.5))
})

test_that("groups that cannot be fitted are named once, and stop no other", {
  x <- c(z(20), 1, 2, 2, NA, NA, z(9), Inf, z(9), Inf)
  g <- rep(c("a", "b", "c", "d", "a", "f", "g"), c(20, 1, 2, 1, 1, 10, 10))
  g <- factor(g, letters[1:7])
  found <- warnings_from(fits <- fit_kde(x, by = g))
  expect_equal(
    vapply(found, cause_of, ""), c("groups", "infinite", "missing")
  )
  expect_named(fits, c("a", "f", "g"))
  expect_equal(attr(fits, "keys")$g, factor(c("a", "f", "g"), letters[1:7]))
  expect_match(
    attr(fits, "notes")[["groups"]],
    '4 of 7 groups.*"b".*single value.*"c".*constant.*"d", "e"'
  )
  expect_false(isTRUE(the$deferring))
})

test_that("only the conditions that are shown are put into words", {
  worded <- 0
  word <- function() worded <<- worded + 1
  tried <- try_groups(50, function(i) {
    if (i > 25) fail("empty", "{word()}") else caution("ties", "{word()}")
    i
  })
  expect_length(warnings_from(report_groups(tried, paste(1:50), "failed")), 2)
  expect_equal(worded, 2)
})

test_that("a label's braces are not run", {
  expect_warning(
    fit_kde(c(z(9), 1), by = rep(c("a", "{stop()}"), c(9, 1))), "{stop()}",
    fixed = TRUE
  )
})

test_that("an error in the arguments is raised as it is without groups", {
  g <- factor(rep(2:3, 10), 1:3)
  expect_fails(fit_kde(z(20), -1, by = g), "argument", "`bw` must be")
  expect_fails(fit_kde(z(20), "sjj", by = g), "choice")
  expect_fails(fit_kde(z(20), kernal = 1, by = g), "argument", "kernal")
  expect_fails(fit_kde(letters[1:20], by = g), "type")
  expect_fails(fit_kde(1:3, by = 1:3), "too_few")
  expect_false(isTRUE(the$deferring))
})

test_that("too many groups, or points in all, are refused", {
  expect_fails(fit_ecdf(0:1e5, by = 0:1e5), "limit", "number of groups")
  expect_fails(fit_kde(1:2000, 1, n = 1e5, by = 1:2000), "limit", "in all")
  expect_fails(rdens(1e8, fit_normal(1:4, by = c(1, 1, 2, 2))), "limit")
})

test_that("a list of sketches gives a grouped fit", {
  sketches <- lapply(split(iris$Sepal.Length, iris$Species), sketch_sample)
  expect_identical(fit_kde(sketches)$setosa, fit_kde(sketches$setosa))
  fits <- fit_histogram(sketches)
  expect_equal(fits$setosa$breaks, fits$virginica$breaks)
  expect_equal(sample_quantile(sketches, 0.5)$quantile, c(5, 5.9, 6.5))
  expect_fails(outlier_scores(fits), "argument", "does not keep")
})

test_that("a database's groups keep their keys, however alike they print", {
  for (package in c("dbplyr", "RSQLite")) skip_if_not_installed(package)
  connection <- DBI::dbConnect(RSQLite::SQLite())
  on.exit(DBI::dbDisconnect(connection))
  ids <- bit64::as.integer64("12345678901234567") + 0:1
  for (key in list(c(0.3, 0.1 + 0.2), c(1e16, 1e16 + 2), ids)) {
    rows <- data.frame(x = c(1, 10, 2, 20), g = key[c(1, 2, 1, 2)])
    DBI::dbWriteTable(connection, "rows", rows, overwrite = TRUE)
    table <- dplyr::group_by(dplyr::tbl(connection, "rows"), g)
    found <- mean(fit_ecdf(sketch_sample(table, x)))
    expect_identical(found$g, key)
    expect_equal(found$mean, c(1.5, 15))
  }
})
