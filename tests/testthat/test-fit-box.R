test_that("hinges give the numbers of boxplot.stats()", {
  set.seed(1)
  for (n in c(1:9, 50, 200001)) {
    x <- c(round(rt(n, 2), 2), if (n > 8) c(Inf, NA))
    for (coef in c(0, 1.5)) {
      found <- box_summary(x, type = "hinges", coef = coef, na.rm = TRUE)
      expected <- boxplot.stats(x, coef)
      expect_equal(lapply(found[names(expected)], c), expected)
    }
  }
})

test_that("a formula gives the boxes of boxplot()", {
  found <- box_summary(len ~ supp + dose, ToothGrowth, type = "hinges")
  expected <- boxplot(len ~ supp + dose, ToothGrowth, plot = FALSE)
  expect_equal(found[names(expected)], expected)
  expect_equal(
    box_summary(count ~ spray, data = InsectSprays)$stats,
    box_summary(InsectSprays$count, InsectSprays$spray)$stats
  )
  expect_fails(box_summary(nothing ~ spray, InsectSprays), "argument")
})

test_that("the midterm's whiskers stop at the last score within reach", {
  found <- box_summary(midterm)
  expect_identical(c(found$stats, found$out), c(19, 38, 49, 55, 67, 10))
  expect_snapshot(found)
})

test_that("frequencies are repetition, and may be a column", {
  data <- data.frame(y = c(midterm, -50, 500), w = c(rep(1:5, 7), 3, 0), g = 1)
  fields <- c("stats", "out", "n", "group")
  expect_equal(
    box_summary(y ~ g, data, weights = w, weight_type = "frequency")[fields],
    box_summary(rep(data$y, data$w))[fields]
  )
})

test_that("the plot keeps empty groups and thins hidden outliers", {
  set.seed(2)
  found <- box_summary(rcauchy(1e5), factor(rep("a", 1e5), c("a", "b")))
  expect_identical(found$n, c(1e5, 0))
  points <- unlist(
    lapply(drawn(drawing(plot(found)), "C_plotXY"), function(call) call[[1]]$y)
  )
  expect_lt(length(points), length(found$out) / 4)
  expect_equal(range(points, na.rm = TRUE), range(found$out))
})
