test_that("a normal fit is the maximum of the likelihood", {
  fit <- fit_normal(midterm)
  model <- lm(midterm ~ 1)
  expect_equal(coef(fit), c(mean = mean(midterm), var = var(midterm) * 34 / 35))
  expect_equal(c(logLik(fit), BIC(fit)), c(logLik(model), BIC(model)))
  expect_equal(confint(fit, "mean"), confint(model), ignore_attr = TRUE)
  loss <- function(p) -sum(dnorm(midterm, p[1], sqrt(p[2]), log = TRUE))
  expect_equal(vcov(fit), solve(optimHess(coef(fit), loss)), tolerance = 1e-3)
  expect_equal(
    qdens(c(0, 0.3, 1), fit), qnorm(c(0, 0.3, 1), fit$mean, sqrt(fit$cov[1]))
  )
  expect_equal(pdens(60, fit), pnorm(60, fit$mean, sqrt(fit$cov[1])))
  expect_snapshot(fit)
  picture <- drawing(plot(fit, "likelihood"))
  expect_equal(drawn(picture, "C_abline")[[1]][[4]], mean(midterm))
})

test_that("several columns, weights and offsets are fitted alike", {
  set.seed(1)
  x <- 1.7e9 + tilted(50, 3)
  w <- runif(50)
  fit <- fit_normal(x, weights = w)
  expected <- cov.wt(x - 1.7e9, w, method = "ML")
  expect_equal(unname(fit$cov), expected$cov)
  expect_equal(
    ddens(x, fit, log = TRUE), plain_log_normal(x, fit$mean, fit$cov)
  )
  expect_equal(dim(confint(fit)), c(9, 2))
  expect_equal(marginal(fit, 2:3)$cov, fit$cov[2:3, 2:3])
  expect_equal(unlist(find_modes(fit)[1:3]), fit$mean)
  expect_close(cov(rdens(2e4, fit)) / fit$cov[1], fit$cov / fit$cov[1], 0.06)
  expect_fails(fit_normal(cbind(a = 1:5, b = 2:6)), "singular", '"a", "b"')
  expect_fails(fit_normal(rep(2, 4)), "constant")
})

test_that("a coin's likelihood gives its estimate and interval", {
  flips <- rep(1:0, c(7, 13))
  fit <- fit_bernoulli(flips)
  model <- glm(flips ~ 1, binomial)
  expect_equal(
    c(fit$prob, logLik(fit), vcov(fit)),
    c(0.35, logLik(model), 0.35 * 0.65 / 20)
  )
  at_ends <- dbinom(7, 20, confint(fit), log = TRUE) - lchoose(20, 7)
  drop <- logLik(fit)[1] - at_ends
  expect_equal(c(2 * drop), rep(qchisq(0.95, 1), 2))
  expect_equal(confint(fit_bernoulli(logical(5)))[1], 0)
  words <- fit_bernoulli(
    c("no", "yes"),
    weights = c(13, 7), weight_type = "frequency"
  )
  expect_equal(ddens(c("yes", "maybe"), words), c(0.35, 0))
  expect_equal(qdens(c(0.6, 0.7), words), c("no", "yes"))
  expect_snapshot(words)
  expect_fails(fit_bernoulli(0:2), "type", "has 2")
})
