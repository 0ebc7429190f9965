test_that("at a point mass, classes are compared by their shares", {
  x <- c(numeric(59), qgamma(ppoints(40), 3), 0, qgamma(ppoints(98), 9))
  y <- rep(c("dry", "wet"), each = 99)
  for (estimator in list("naive_density", fit_density)) {
    fit <- fit_classifier(x, y, estimator)
    expect_equal(predict(fit, 0, type = "log_odds"), log(1.5 / 59.5))
    expect_equal(as.character(predict(fit, c(2, 10))), c("dry", "wet"))
  }
})

test_that("one column's edge does not rule a class out", {
  x <- data.frame(
    edge = c(ppoints(100), 0.5 + ppoints(100)),
    clear = c(z(100), 20 + z(100))
  )
  fit <- fit_classifier(x, rep(1:2, each = 100), "naive_density")
  odds <- predict(fit, data.frame(edge = c(0.7, 1.01), clear = 0), "log_odds")
  expect_true(all(is.finite(odds)))
  expect_lt(odds[1], -5)
  expect_lt(odds[2], 0)
})

test_that("within the data, it is the product of each column's fit_density()", {
  fit <- fit_classifier(
    Species ~ ., droplevels(iris[51:150, ]), "naive_density"
  )
  row <- iris[134, 1:4]
  logs <- vapply(split(iris[1:4], iris$Species)[-1], function(class) {
    sum(log(mapply(ddens, row, lapply(class, fit_density))))
  }, 0)
  expect_close(predict(fit, row, "log_odds"), diff(logs), 0.05)
})
