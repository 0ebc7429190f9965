# Each group's estimate is the one that its rows give alone, if they give any.
expect_as_alone <- function(all, g, case) {
  fit <- function(x, ...) {
    suppressWarnings(rlang::inject(fit_kde(x, !!!override(case, list(...)))))
  }
  alone <- try_groups(max(g), function(i) {
    fit(all[g == i], weights = case$weights[g == i])
  })$results
  names(alone) <- seq_along(alone)
  for (threads in c(1, 3)) {
    rlang::local_options(sandpile.threads = threads)
    expect_identical(
      lapply(fit(all, by = g), identity), alone[lengths(alone) > 0]
    )
  }
}

test_that("estimates that are made together are those that are made alone", {
  set.seed(1)
  parts <- list(
    z(50), rnorm(100), rlnorm(300, 0, 2), round(2 * z(200)), c(z(30), NA),
    c(z(30), Inf), c(rep(0, 30), 1, 5), c(z(99), 1e4), 1.7e9 + z(9), c(1, 2),
    rnorm(700), 1e-60 * z(20), sample(6, 80, TRUE)
  )
  g <- rep(seq_along(parts), lengths(parts))
  all <- unlist(parts)
  w <- rpois(length(g), 3) + 1
  cases <- list(
    list(), list(bw = "nrd0", adjust = 1.7), list(bw = "lscv"), list(h = 0.4),
    list(bw = 0.3, kernel = "epanechnikov"), list(kernel = "biweight"),
    list(from = -1, to = 2, n = 9), list(n = 9), list(weights = w),
    list(weights = w, weight_type = "frequency"), list(weights = 0 * w + 2)
  )
  for (case in cases) expect_as_alone(all, g, case)
})

test_that("so are those with bounds or a transformation", {
  set.seed(1)
  parts <- list(
    runif(40), rbeta(100, 1, 9), round(runif(200), 1), c(runif(30), NA),
    c(runif(30), Inf), c(runif(20), -0.5), c(runif(99) / 1e4, 0.9), c(0.1, 0.2),
    exp(-30 * runif(60))
  )
  g <- rep(seq_along(parts), lengths(parts))
  w <- replace(rpois(length(g), 3), g == 2, 2)
  unit <- c(0, 1)
  cases <- c(
    lapply(c("reflect", "linear", "vanish", "truncate"), function(boundary) {
      list(bounds = unit, boundary = boundary)
    }),
    lapply(c("log", "log1p", "shifted_log", "sqrt"), function(name) {
      list(transform = name)
    }),
    list(
      list(bounds = c(0, Inf), kernel = "biweight", weights = w),
      list(bounds = unit, adjust = 1000), list(bounds = unit, from = 0, to = 2),
      list(bounds = unit, transform = "logit", weights = w),
      list(transform = "asinh", bw = 0.2, n = 9, to = 3)
    )
  )
  for (case in cases) expect_as_alone(unlist(parts), g, case)
  days <- .Date(900 * unlist(parts))
  expect_as_alone(days, g, list(bounds = .Date(c(0, 900))))
})

test_that("the core takes the plain groups, and leaves those with a warning", {
  pieces <- list(x = list(z(20), c(z(20), Inf), 1, round(z(200)), z(20) - 9))
  taken <- function(...) {
    lengths(more_kdes(fit_kde(z(9), ...), pieces, list(...))) > 0
  }
  expect_equal(which(taken()), c(1, 4, 5))
  expect_equal(which(taken(bounds = c(-5, 5))), c(1, 4))
  expect_equal(which(taken(bounds = c(-5, 5), transform = "logit")), c(1, 4))
})
