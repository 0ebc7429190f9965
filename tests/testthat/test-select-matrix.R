matrix_of <- function(x, method, ...) select_bandwidth(x, method, ...)$H

test_that("the normal and plug-in matrices have their checked values", {
  expect_equal(matrix_of(faithful, "normal"), 272^(-1 / 3) * cov(faithful))
  expect_close(
    matrix_of(faithful, "plugin")[-2] / c(0.03992, 0.4127, 6.447), rep(1, 3),
    3e-4
  )
})

test_that("the plug-in matrix agrees with ks", {
  skip_if_not_installed("ks")
  set.seed(1)
  for (x in list(tilted(300), tilted(100, 3))) {
    expect_equal(
      unname(matrix_of(x, "plugin")),
      ks::Hpi(x, pilot = "dscalar", binned = FALSE),
      tolerance = 1e-3
    )
  }
})

test_that("sums over pairs are the same on the lattice as in the tree", {
  set.seed(2)
  for (case in awkward_tables(3000)[c("humps", "cauchy", "tied")]) {
    flat <- new_table(case$x, runif(3000), "sampling", TRUE, "x")
    deep <- describe_rows(flat, cbind(case$x, 0), flat$weights)
    other <- proportions(runif(3000))
    sums <- function(table) {
      scale <- whitening(diag(ncol(table$values)) * 0.5, table$centre)
      pair_features(table, scale, "radial", other)
    }
    expect_close(sums(flat) / sums(deep), array(1, c(3, 3)), 1e-5)
  }
})

test_that("cross-validated matrices are their formulas' optima", {
  set.seed(3)
  x <- tilted(50)
  losses <- list(
    lscv = plain_joint_lscv,
    mlcv = function(x, H, w) {
      -sum(proportions(w) * plain_joint_left_out(x, H, w))
    }
  )
  for (method in names(losses)) {
    for (w in list(rep(1, 50), runif(50, 0.5, 2))) {
      chosen <- select_bandwidth(x, method, weights = w)
      loss <- function(change) losses[[method]](x, chosen$H * (1 + change), w)
      changes <- lapply(symmetric_basis(2), `*`, 1e-4)
      expect_lt(loss(0), min(vapply(c(changes, lapply(changes, `-`)), loss, 0)))
      expect_equal(abs(chosen$criterion$value[6]), abs(loss(0)))
    }
  }
  expect_true(is_diagonal(matrix_of(x, "mlcv", diagonal = TRUE)))
  x <- tilted(300)
  expect_close(
    diag(matrix_of(x, "holdout", splits = 20)) / diag(matrix_of(x, "mlcv")),
    c(1, 1), 0.35
  )
})

test_that("reordering or rescaling the columns does the same to H", {
  set.seed(4)
  x <- tilted(120, 3)
  units <- c(1e-60, -2, 1e60)
  moved <- (x %*% diag(units))[120:1, c(2, 3, 1)]
  for (method in c("auto", "normal", "plugin", "lscv", "mlcv")) {
    for (diagonal in c(FALSE, TRUE)) {
      back <- matrix_of(
        moved, method,
        diagonal = diagonal
      )[c(3, 1, 2), c(3, 1, 2)] / tcrossprod(units)
      expect_equal(
        back, matrix_of(x, method, diagonal = diagonal),
        tolerance = 1e-5,
        ignore_attr = TRUE, label = method
      )
    }
  }
})

test_that("frequencies are repetition", {
  set.seed(5)
  x <- tilted(60)
  counts <- 1 + rbinom(60, 1, 0.1)
  for (method in c("normal", "plugin", "lscv", "mlcv")) {
    suppressWarnings(expect_equal(
      matrix_of(x, method, weights = counts, weight_type = "frequency"),
      matrix_of(x[rep(1:60, counts), ], method),
      tolerance = 1e-5
    ))
  }
})

test_that("auto stays sensible with many columns, strays and rounding", {
  set.seed(6)
  for (d in c(2, 4, 10, 50)) {
    x <- matrix(rnorm(400 * d), ncol = d)
    ratio <- sqrt(diag(matrix_of(x, "auto")) / diag(matrix_of(x, "normal")))
    expect_close(ratio, rep(1, d), 0.35)
    expect_equal(matrix_of(rbind(x, 1e6), "auto"), matrix_of(x, "auto"))
  }
  rounded <- round(tilted(5000))
  expect_gte(min(diag(matrix_of(rounded, "auto"))), 0.36)
  expect_gte(
    min(diag(cautioned(matrix_of(rounded[1:300, ], "lscv"), "ties"))), 0.36
  )
  expect_fails(matrix_of(x, "plugin"), "limit")
  expect_fails(matrix_of(x, "sj"), "choice", "plugin")
  expect_snapshot(select_bandwidth(faithful, "plugin"))
})

test_that("a function given as bw sees rows repeated by their frequencies", {
  rule <- function(x) cov(x) / sqrt(nrow(x))
  counts <- rep_len(1:3, nrow(faithful))
  expect_equal(
    fit_kde(faithful, rule, weights = counts, weight_type = "frequency")$H,
    rule(faithful[rep(seq_along(counts), counts), ]),
    ignore_attr = TRUE
  )
})
