test_that("the rates are near -2/3 and -4/5", {
  set.seed(1)
  risk <- simulate_risk(
    list("histogram", kde = function(x) fit_kde(x, "normal", n = 2)), dnorm,
    rnorm, c(500, 5000, 50000), 40
  )
  expect_close(risk$rates, c(-2 / 3, -4 / 5), 0.08)
  expect_true(
    "histogram (slope" %in% substr(drawn_text(drawing(plot(risk))), 1, 16)
  )
})

test_that("bias and variance match their closed forms for normal data", {
  set.seed(2)
  h <- c(0.2, 0.8)
  risk <- simulate_risk("kde", n = 100, reps = 300, bw = h)
  overlap <- function(variance) dnorm(0, sd = sqrt(2 + variance))
  bias <- overlap(2 * h^2) - 2 * overlap(h^2) + overlap(0)
  variance <- (1 / (2 * sqrt(pi) * h) - overlap(2 * h^2)) / 100
  expect_close(risk$table$variance / variance, c(1, 1), 0.12)
  expect_close(risk$table$squared_bias, bias, 6e-4)
  expect_equal(risk$table$mise, risk$table$variance + risk$table$squared_bias)
  expect_snapshot(risk)
})

test_that("a mistaken set-up is reported", {
  expect_fails(simulate_risk("spline"), "choice", "kde")
  expect_fails(simulate_risk(mean, n = 10, reps = 2), "argument", "estimate")
  expect_fails(simulate_risk(sampler = function(n) 1), "argument", "sampler")
  expect_cautions(simulate_risk("normal", dnorm, runif, 10, 2), "truth")
})
