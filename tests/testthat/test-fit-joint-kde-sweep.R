# Compact kernels in two columns, which are summed by a sweep.

compact_kernels <- setdiff(names(plain_kernels), c("gaussian", "exponential"))

plain_product <- function(points, x, h, kernel, w = NULL) {
  along <- function(j, at) plain_kernels[[kernel]]((at - x[, j]) / h[j]) / h[j]
  w <- shares(x[, 1], w)
  apply(points, 1, function(at) sum(w * along(1, at[1]) * along(2, at[2])))
}

expect_same_logs <- function(found, expected, label) {
  reached <- expected > 0
  expect_identical(found > -Inf, reached, label = label)
  expect_close(found[reached], log(expected[reached]), 1e-6, label)
}

test_that("every compact kernel is its formula, to the edge of its support", {
  for (trial in trials) {
    set.seed(trial)
    cases <- awkward_tables(2000)
    for (kernel in compact_kernels) {
      name <- sample(names(cases), 1)
      x <- cases[[name]]$x
      h <- sqrt(diag(cases[[name]]$H)) * runif(2, 4, 12)
      w <- if (runif(1) < 0.5) rexp(2000)^3
      noise <- matrix(runif(8000, -1, 1), ncol = 2) * c(0, 0.5, 1, 3)
      points <- rbind(x, x) + noise %*% diag(h)
      fit <- fit_kde(x, h = h, kernel = kernel, weights = w, n = 2)
      found <- with_options(
        list(sandpile.simd = sample(available_simd(), 1)),
        ddens(points, fit, log = TRUE)
      )
      some <- c(1:20, order(replace(found, found == -Inf, Inf))[1:10])
      expect_same_logs(
        found[some], plain_product(points[some, ], x, h, kernel, w),
        paste(kernel, name)
      )
    }
  }
})

test_that("a crowd at the very edge of a kernel does not drown its sum", {
  set.seed(1)
  x <- matrix(runif(6000), ncol = 2)
  points <- cbind(2 - 10^runif(3000, -3, 0), runif(3000, -1, 2))
  for (kernel in c("triweight", "tricube", "cosine")) {
    fit <- fit_kde(x, h = 1, kernel = kernel, n = 2)
    expect_same_logs(
      ddens(points, fit, log = TRUE)[1:40],
      plain_product(points[1:40, ], x, c(1, 1), kernel), kernel
    )
  }
})

test_that("a grid is the formula, on rounded columns and beside a far row", {
  set.seed(2)
  x <- rbind(round(tilted(5000), 2), c(1e18, 0))
  h <- c(1.503, 2.007)
  for (kernel in compact_kernels) {
    fit <- fit_kde(x, h = h, kernel = kernel, n = 90, from = -6.01, to = 7.02)
    at <- arrayInd(sample(length(fit$z), 30), dim(fit$z))
    points <- cbind(fit$x[at[, 1]], fit$y[at[, 2]])
    expect_close(fit$z[at], plain_product(points, x, h, kernel), 1e-10, kernel)
  }
})

test_that("a row is left out of its own sum, and of its mirror images'", {
  set.seed(3)
  x <- rbind(c(30, 30), c(0.1, 40), c(1.0999, 40), abs(tilted(2500)))
  w <- c(1, 1, 1, 1e9, rexp(2499))
  for (mirrored in c(FALSE, TRUE)) {
    fit <- fit_kde(
      x,
      h = 1, kernel = "biweight", weights = w, n = 2,
      bounds = if (mirrored) list(c(0, Inf), c(-Inf, Inf)),
      boundary = "reflect"
    )
    expected <- vapply(1:30, function(i) {
      images <- rbind(x[i, ], if (mirrored) x[i, ] * c(-1, 1))
      sum(plain_product(images, x[-i, ], c(1, 1), "biweight", w[-i]))
    }, 0)
    expect_same_logs(left_out_logs(fit)[1:30], expected, "left out")
  }
})
