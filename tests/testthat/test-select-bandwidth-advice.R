advice_on <- function(x, ...) bandwidth_advice(fit_kde(x, ...))

test_that("friendly data get no advice", {
  friendly <- list(
    z(10), z(5000), round(3 * z(1000)), qgamma(ppoints(500), 4), precip,
    faithful$eruptions, faithful$waiting, iris$Sepal.Length, airquality$Wind,
    qpois(ppoints(500), 5), sketch_sample(z(1e5))
  )
  for (x in friendly) expect_null(advice_on(x))
})

test_that("each obstacle is named, with its remedy", {
  expect_snapshot({
    fit_kde(c(rep(0, 950), 100 + 10 * z(50)))
    fit_kde(rivers)
    fit_kde(ppoints(500))
    fit_kde(c(z(500), 5 + z(500) / 20))
  })
})

test_that("the transform that is named can take the data", {
  skewed <- exp(1.5 * z(500))
  expect_match(advice_on(skewed), '"log"')
  expect_match(advice_on(sketch_sample(exp(z(1e5)))), '"log"')
  expect_match(advice_on(c(0, skewed)), '"log1p"')
  expect_match(advice_on(qcauchy(ppoints(500))), '"asinh"')
  expect_match(advice_on(1000 - skewed), "Try fit_density().", fixed = TRUE)
})

test_that("advice that was taken is not given again", {
  expect_match(advice_on(ppoints(500), bounds = c(0, Inf)), "abruptly at 0.999")
  expect_null(advice_on(ppoints(500), bounds = c(0, 1)))
  expect_null(advice_on(rivers, bw = 50))
  shown <- capture.output(fit_kde(exp(ppoints(500)), transform = "log"))
  expect_false(any(grepl("Advice", shown)))
})

test_that("advice follows the weights", {
  grid <- seq(0.01, 60, by = 0.01)
  expect_match(advice_on(grid, weights = dlnorm(grid)), "tail")
  expect_null(advice_on(grid, weights = dnorm(grid, 30, 5)))
})
