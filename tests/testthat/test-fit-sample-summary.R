test_that("the midterm has the lecture's summaries", {
  found <- sample_summary(midterm)
  expected <- c(
    n = 35, n_missing = 0, mean = 45.46, median = 49, var = 184.49, sd = 13.58,
    mad = 9, min = 10, q1 = 38, q3 = 55, max = 67, iqr = 17,
    quartile_ratio = 11 / 6, skewness = -0.63
  )
  expect_close(unlist(found[names(expected)]), expected, 0.005)
  expect_identical(found$format_version, 1L)
  expect_snapshot(found)
})

test_that("there is a row for each variable and group", {
  found <- sample_summary(iris, by = "Species")
  expect_identical(found$variable, rep(names(iris)[1:4], each = 3))
  expect_equal(found$sd[4:6], unname(c(tapply(iris[[2]], iris$Species, sd))))
  expect_equal(sample_summary(iris[1:4], iris$Species), found)
  expect_message(sample_summary(iris), "Species", class = "sandpile_message")
  expect_identical(class(as.data.frame(found)), "data.frame")
  expect_true("Sepal.Width: setosa" %in% drawn_text(drawing(plot(found))))
  expect_fails(sample_summary(1:3, by = 1:2), "argument")
})

test_that("a degenerate group does not stop the others", {
  groups <- factor(c("a", "a", "b", "c", "c", "d", NA), letters[1:5])
  found <- cautioned(sample_summary(c(1, 3, 5, 7, 7, NA, 2), groups), "missing")
  expect_identical(found$n, c(2, 1, 2, 0, 0, 1))
  expect_identical(found$sd, c(sqrt(2), NA, 0, NA, NA, NA))
  expect_identical(found$n_missing[4], 1)
  expect_identical(sample_summary(c(1, 2, Inf))$mean, Inf)
})

test_that("weights follow their definitions", {
  w <- rep(0:4, 7)
  expect_equal(
    sample_summary(midterm, weights = w, weight_type = "frequency")[-1],
    sample_summary(rep(midterm, w))[-1]
  )
  found <- sample_summary(midterm, weights = w)
  expect_equal(
    c(found$mean, found$sd), c(weighted.mean(midterm, w), plain_sd(midterm, w))
  )
})

test_that("dates come back as dates", {
  days <- as.Date("2020-01-01") + c(0, 2, 10)
  expect_identical(sample_summary(days)$median, days[2])
  expect_identical(
    sample_summary(data.frame(days, x = 1:3))$unit, c("days", "")
  )
})
