test_that("a transformed estimate carries its Jacobian", {
  set.seed(1)
  x <- rbeta(50, 2, 4)
  w <- runif(50)
  t <- c(0.01, 0.3, 0.9)
  shift <- 1 - min(x)
  changes <- list(
    log = list(log, function(t) 1 / t),
    shifted_log = list(function(t) log(t + shift), function(t) 1 / (t + shift)),
    log1p = list(log1p, function(t) 1 / (1 + t)),
    asinh = list(asinh, function(t) 1 / sqrt(1 + t^2)),
    logit = list(qlogis, function(t) 1 / (t * (1 - t))),
    probit = list(qnorm, function(t) 1 / dnorm(qnorm(t)))
  )
  for (name in names(changes)) {
    to <- changes[[name]][[1]]
    bounds <- if (name %in% c("logit", "probit")) 0:1 else c(-1, Inf)
    if (name %in% c("asinh", "shifted_log")) bounds[1] <- -Inf
    fit <- fit_kde(x, 0.3, transform = name, bounds = bounds, weights = w)
    slope <- changes[[name]][[2]](t)
    expected <- plain_density(to(t), to(x), 0.3, w = w) * slope
    expect_equal(ddens(t, fit), expected, label = name)
    expect_equal(pdens(t, fit), plain_cdf(to(t), to(x), 0.3, w = w))
    expect_equal(qdens(pdens(t[2], fit), fit), t[2])
    expect_close(area_under(fit$x, fit$y), 1, 0.01)
    expect_close(mean(rdens(5000, fit)), expected_value(fit), 0.02)
  }
})

test_that("the log scale has area 1 in the data's units", {
  fit <- fit_kde(10^seq(0, 2, 0.25), transform = "log")
  expect_close(area_under(fit$x, fit$y), 1, 0.01)
  expect_equal(ddens(c(-1, 0, NA, Inf), fit), c(0, 0, NA, 0))
  expect_equal(
    expected_value(fit), mean(10^seq(0, 2, 0.25)) * exp(fit$bw^2 / 2),
    tolerance = 1e-6
  )
  expect_snapshot(fit)
  expect_lt(drawing(plot(fit, scale = "transformed"))$usr[2], 12)
})

test_that("values outside a transformation's domain are counted", {
  expect_fails(fit_kde(c(0, 0, 1, 2), transform = "log"), "bounds", "2 others")
  expect_fails(fit_kde(1:3 / 4, transform = "logit"), "bounds", "two finite")
  expect_fails(fit_kde(1:3, transform = "cube"), "choice")
  expect_fails(fit_kde(0:3, transform = "log"), "bounds", "log1p.*sqrt")
  for (name in c("log", "log1p", "sqrt")) {
    expect_fails(fit_kde(-1:3, transform = name), "bounds", "asinh")
  }
  expect_fails(plot(fit_kde(1:3), scale = "transformed"), "argument")
})

test_that("moments that overflow are unknown, and stop no summary", {
  fit <- attempt(fit_kde, list(10^c(-100, 0, 100), 200, transform = "log"))
  expect_equal(moments_of(fit), list(mean = NA_real_, sd = NA_real_))
  expect_output(print(summary(fit)), "Mean: +NA")
})
