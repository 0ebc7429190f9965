# Enough rows that most are summed on nodes, and the rest in the tree.
crowded_tables <- function(n, d) {
  draw <- function(f) matrix(f(n * d), n)
  list(
    humps = tilted(n, d), skewed = draw(rlnorm), cauchy = draw(rcauchy),
    tied = round(draw(rnorm)), offset = 1.7e9 + draw(rnorm),
    apart = draw(rnorm) + 1e4 * rbinom(n, 1, 0.5),
    beyond = rbind(draw(rnorm)[-(1:2), ], 1e10, -1e10)
  )
}

test_that("sums on a quilt are the formula's, in the bulk and the tails", {
  set.seed(1)
  n <- 3000
  for (d in 2:3) {
    H <- diag(0.1, d) + 0.05
    for (x in crowded_tables(n, d)) {
      w <- rexp(n)
      fit <- fit_kde(x, H = H, weights = w)
      points <- x + rnorm(n * d) * rep_len(c(0.1, 0.1, 2), n)
      seen <- c(1:30, n - 0:1)
      exact <- plain_joint_logs(points[seen, ], x, H, w)
      expect_close(
        ddens(points, fit)[seen], exp(exact), 1e-6 * exp(max(exact))
      )
      expect_close(
        ddens(points, fit, log = TRUE)[1:30], exact[1:30], 1e-4
      )
      seen <- c(1:10, order(-rowSums(abs(scale(x))))[3:12])
      left_out <- vapply(seen, function(i) {
        plain_joint_logs(x[i, , drop = FALSE], x[-i, ], H, w[-i])
      }, 0)
      expect_close(left_out_logs(fit)[seen], left_out, 1e-4)
    }
  }
})

test_that("a quilt's sums depend on neither threads nor instructions", {
  set.seed(2)
  for (d in 2:3) {
    fit <- fit_kde(tilted(6000, d), H = diag(0.3, d))
    with_options <- function(...) rlang::with_options(left_out_logs(fit), ...)
    alone <- with_options(sandpile.threads = 1)
    expect_identical(with_options(sandpile.threads = 2), alone)
    for (simd in simd_levels) {
      expect_close(with_options(sandpile.simd = simd), alone, 1e-10)
    }
  }
})

test_that("a light row's sum counts the heavy rows just beyond its tiles", {
  set.seed(1)
  lone <- cbind(seq(9, 26, by = 0.5), 0)
  crowd <- matrix(rnorm(1200, sd = 0.01), ncol = 2)
  x <- rbind(crowd, lone)
  w <- rep(c(1, 1e-25), c(nrow(crowd), nrow(lone)))
  fit <- fit_kde(x, H = diag(2), weights = w, n = 2)
  expect_close(
    ddens(lone, fit, log = TRUE), plain_joint_logs(lone, x, diag(2), w), 1e-4
  )
})
