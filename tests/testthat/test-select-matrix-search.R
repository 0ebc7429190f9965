# The criteria, written plainly over all pairs, as losses.
pair_squares <- function(x, H) as.matrix(dist(x %*% solve(chol(H))))^2

plain_losses <- list(
  mlcv = function(x, H, p) {
    logs <- log(p) - pair_squares(x, H) / 2
    diag(logs) <- -Inf
    sums <- row_log_sums(t(logs))
    log(det(2 * pi * H)) / 2 - sum(p * (sums - log1p(-p)))
  },
  lscv = function(x, H, p) {
    wide <- exp(-pair_squares(x, H) / 4)
    left_out <- sum(p * (wide^2 %*% p - p) / (1 - p))
    (sum(p * wide %*% p) / 2^(ncol(x) / 2) - 2 * left_out) /
      sqrt(det(2 * pi * H))
  }
)

# No change of 0.5% in the kernel's size or shape lowers the loss.
expect_least_at <- function(loss, H, diagonal = FALSE) {
  d <- ncol(H)
  change <- if (diagonal) diag(rnorm(d)) else matrix(rnorm(d * d), d)
  changes <- list(diag(d), change + t(change))
  nearby <- vapply(c(changes, lapply(changes, `-`)), function(change) {
    loss(H + 0.005 * t(chol(H)) %*% (change / norm(change, "2")) %*% chol(H))
  }, 0)
  expect_lt(loss(H), min(nearby))
}

hard_columns <- list(
  normal = rnorm, skewed = rlnorm, heavy = function(n) rt(n, 1.5),
  clustered = function(n) rnorm(n) + 30 * rbinom(n, 2, 0.5),
  rounded = function(n) round(rnorm(n), 1)
)

test_that("cross-validation on a quilt finds the plain formula's optimum", {
  for (trial in trials) {
    set.seed(trial)
    d <- if (trial %% 4 == 0) 3 else 2
    n <- 300 * d
    x <- replicate(d, hard_columns[[1 + trial %% 5]](n))
    p <- proportions(if (trial %% 2 == 0) rexp(n) else rep(1, n))
    diagonal <- trial %% 3 == 0
    for (method in names(plain_losses)) {
      chosen <- suppressWarnings(
        select_bandwidth(x, method, weights = p, diagonal = diagonal)
      )
      # A floor or a row left out changes the problem.
      if (length(chosen$notes) > 0) next
      loss <- function(H) plain_losses[[method]](x, H, p)
      expect_least_at(loss, chosen$H, diagonal)
      sign <- if (method == "mlcv") -1 else 1
      expect_equal(
        sign * chosen$criterion$value[6], loss(chosen$H),
        tolerance = 1e-6
      )
    }
  }
})

test_that("the hold-out matrix on a quilt is the optimum on its splits", {
  set.seed(1)
  x <- matrix(rlnorm(2000), ncol = 2)
  set.seed(2)
  H <- select_bandwidth(x, "holdout", splits = 2)$H
  set.seed(2)
  splits <- replicate(2, sample.int(1000, 800), simplify = FALSE)
  expect_least_at(function(H) {
    -sum(sapply(splits, function(i) plain_joint_logs(x[-i, ], x[i, ], H)))
  }, H)
})

test_that("a few far rows do not set a cross-validated matrix", {
  set.seed(3)
  for (x in list(tilted(40), tilted(700), tilted(100, 3))) {
    far <- rbind(x, 1e5, c(-1e3, 0 * x[1, -1]))
    for (method in c("mlcv", "holdout")) {
      set.seed(4)
      expected <- select_bandwidth(x, method)$H
      set.seed(4)
      chosen <- cautioned(select_bandwidth(far, method), "far_rows", "2 rows")
      expect_equal(chosen$H, expected)
    }
    expect_equal(
      select_bandwidth(far, "lscv")$H, select_bandwidth(x, "lscv")$H,
      tolerance = 0.05
    )
  }
  tied <- rbind(round(tilted(300)), 1e6)
  H <- cautioned(select_bandwidth(tied, "lscv"), "ties")$H
  expect_close(diag(H), c(0.5, 0.5), 0.15)
})

test_that("a far row that is often repeated is a cluster, and stays", {
  set.seed(5)
  x <- rbind(tilted(100), 500)
  chosen <- suppressWarnings(select_bandwidth(
    x, "mlcv",
    weights = c(rep(1, 100), 20), weight_type = "frequency"
  ))
  expect_false("far_rows" %in% names(chosen$notes))
})

test_that("clusters get the same matrix however far apart they lie", {
  set.seed(6)
  x <- tilted(200)
  for (method in c("lscv", "mlcv")) {
    apart <- function(gap) {
      select_bandwidth(cbind(x[, 1] + c(0, gap), x[, 2]), method)$H
    }
    expect_equal(expect_silent(apart(1e5)), apart(100), tolerance = 1e-3)
  }
})

test_that("beyond three columns, many rows are scored by some of them", {
  set.seed(7)
  x <- matrix(rnorm(4 * 5200), ncol = 4)
  expect_null(select_bandwidth(x[1:100, ], "mlcv")$scored)
  x[, 1] <- x[, 1] + 40 * sample(30, 5200, replace = TRUE)
  chosen <- select_bandwidth(x, "mlcv", diagonal = TRUE)
  expect_lt(chosen$scored, 5000)
  expect_equal(
    chosen$criterion$value[6], mean(left_out_logs(fit_kde(x, H = chosen$H))),
    tolerance = 0.002
  )
})

test_that("copies and spikes do not collapse a cross-validated matrix", {
  set.seed(8)
  x <- tilted(300)
  for (method in c("lscv", "mlcv", "holdout")) {
    select <- function(...) {
      set.seed(9)
      select_bandwidth(..., method = method)
    }
    counted <- function(w) select(x, weights = w, weight_type = "frequency")
    H <- select(x)$H
    expect_equal(cautioned(select(rbind(x, x)), "ties")$H, H, tolerance = 1e-4)
    expect_equal(cautioned(counted(rep(3, 300)), "ties")$H, H, tolerance = 1e-4)
    spiked <- cautioned(counted(c(1e9, rep(1, 299))), "ties")
    expect_equal(spiked$H, H, tolerance = 0.3)
  }
})

test_that("rows that outweigh all the others leave their sums exact", {
  set.seed(10)
  x <- tilted(800)
  w <- c(1e9, 1e5, rep(1, 798))
  H <- diag(0.3, 2)
  plain <- vapply(1:20, function(i) {
    plain_joint_logs(t(x[i, ]), x[-i, ], H, w[-i])
  }, 0)
  logs <- left_out_logs(fit_kde(x, H = H, weights = w, n = 2))
  expect_close(logs[1:20], plain, 1e-4)
  p <- proportions(c(1000, rep(1, 799)))
  chosen <- select_bandwidth(x, "mlcv", weights = p)
  expect_least_at(function(H) plain_losses$mlcv(x, H, p), chosen$H)
})
