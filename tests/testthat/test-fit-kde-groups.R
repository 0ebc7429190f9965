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
  for (case in cases) {
    fit <- function(x, ...) {
      suppressWarnings(rlang::inject(fit_kde(x, !!!override(case, list(...)))))
    }
    alone <- lapply(split_rows(g), function(i) {
      fit(all[i], weights = case$weights[i])
    })
    for (threads in c(1, 3)) {
      rlang::local_options(sandpile.threads = threads)
      expect_identical(lapply(fit(all, by = g), identity), alone)
    }
  }
})

test_that("the core takes the plain groups, and leaves those with a warning", {
  pieces <- list(x = list(z(20), c(z(20), Inf), 1, round(z(200))))
  found <- more_kdes(fit_kde(z(9)), pieces, list())
  expect_equal(lengths(found) > 0, c(TRUE, FALSE, FALSE, TRUE))
})
