test_that("a lone column of another name is not taken without a word", {
  for (fit_to in c(fit_normal, fit_kde, fit_ecdf, fit_histogram)) {
    fit <- fit_to(cars["speed"])
    expect_fails(pdens(cars["dist"], fit), "type", "no column called \"speed\"")
    expect_equal(pdens(cars["speed"], fit), pdens(cars$speed, fit))
    expect_cautions(pdens(cars["dist"], fit_to(cars$speed)), "column", "dist")
  }
  speed <- cars$speed
  expect_equal(
    predict(fit_kde(speed), data.frame(at = 5)), ddens(5, fit_kde(speed))
  )
  classifier <- fit_classifier(iris[1], iris$Species)
  expect_fails(predict(classifier, as.matrix(iris[2])), "type", "Sepal.Length")
})

test_that("a column is found only if the fitted data were that column", {
  expected <- predict(fit_kde(cars$speed))
  expect_equal(predict(fit_kde(cars$speed), cars), expected)
  expect_equal(predict(fit_kde(cars[["speed"]]), cars), expected)
  expect_equal(predict(fit_kde(cars[, "speed"]), cars), expected)
  unnamed <- list(
    fit_kde(log(cars$speed)), fit_kde(2 * cars$speed), fit_kde(cars[, 1]),
    fit_kde(t(cars)[1, ])
  )
  for (fit in unnamed) expect_fails(predict(fit, cars), "type", "not a column")
})
