# Mirrored rows with mirrored kernels, written plainly.
plain_mirrored <- function(at, x, H, bounds, w = NULL) {
  copies <- lapply(seq_len(ncol(x)), function(j) {
    ends <- bounds[, j]
    shifts <- if (all(is.finite(ends))) 2 * diff(ends) * (-4:4) else 0
    mirror <- 2 * utils::head(ends[is.finite(ends)], 1)
    rbind(
      cbind(1, shifts),
      if (length(mirror) > 0) cbind(-1, mirror + shifts)
    )
  })
  picks <- expand.grid(lapply(copies, function(copy) seq_len(nrow(copy))))
  logs <- apply(picks, 1, function(pick) {
    maps <- mapply(function(copy, i) copy[i, ], copies, pick)
    rows <- t(t(x) * maps[1, ] + maps[2, ])
    plain_joint_logs(at, rows, H * tcrossprod(maps[1, ]), w)
  })
  row_log_sums(matrix(logs, nrow(at)))
}

cornered <- function(n) {
  a <- rbeta(n, 1, 2)
  cbind(a = a, b = rexp(n, 2) + a / 2, c = rnorm(n))
}

corner <- list(a = c(0, 1), b = c(0, Inf))
turned <- matrix(c(4, 3, 1, 3, 6, -1, 1, -1, 9), 3) / 100

test_that("reflection mirrors each kernel with its row", {
  withr::local_seed(1)
  x <- cornered(40)
  w <- rexp(40)
  at <- rbind(cornered(5), 0, c(1, 0, 1), c(0.5, 6, 0))
  for (j in list(1:2, 1:3)) {
    fit <- fit_kde(x[, j], H = turned[j, j], bounds = corner, weights = w)
    plain <- plain_mirrored(at[, j], x[, j], turned[j, j], fit$bounds, w)
    expect_lt(max(abs(ddens(at[, j], fit, log = TRUE) - plain)), 1e-5)
  }
  off <- rbind(c(-1e-9, 1, 0), c(1.1, 1, 0), c(0.5, -1, 0), c(NA, 1, 0), Inf)
  expect_identical(ddens(off, fit), c(0, 0, 0, NA, 0))
})

test_that("truncation rescales each row's kernel", {
  withr::local_seed(2)
  x <- cornered(30)[, 1:2]
  fit <- fit_kde(x, c(0.2, 0.3), bounds = corner, boundary = "truncate")
  kept <- (pnorm(1, x[, 1], 0.2) - pnorm(0, x[, 1], 0.2)) * pnorm(x[, 2] / 0.3)
  terms <- dnorm(0.1, x[, 1], 0.2) * dnorm(0, x[, 2], 0.3) / kept
  expect_equal(ddens(c(0.1, 0), fit), mean(terms), tolerance = 1e-6)
})

test_that("each kernel and method has mass 1, and matching margins and draws", {
  withr::local_seed(3)
  x <- cornered(15)[, 1:2]
  a <- midpoints(0:60 / 60)
  b <- midpoints(0:200 / 25)
  for (kernel in kernel_table()$kernel) {
    for (boundary in joint_boundaries) {
      fit <- fit_kde(
        x, c(0.4, 0.3), kernel,
        bounds = corner, boundary = boundary, n = 2
      )
      z <- surface_of(fit, a, b)
      expect_equal(sum(z) / 60 / 25, 1, tolerance = 0.01)
      margin <- marginal(fit, "a")
      expect_identical(margin$bounds, c(0, 1))
      expect_equal(rowSums(z) / 25, ddens(a, margin), tolerance = 0.01)
      draws <- even_draws(fit, 4000)
      expect_identical(draws, within_box(draws, fit$bounds))
      expect_equal(mean(draws[, 1] < 0.2), pdens(0.2, margin), tolerance = 0.03)
    }
  }
})

test_that("a row is left out with all its images", {
  withr::local_seed(4)
  x <- rbind(cornered(20)[, 1:2], c(0, 9), c(1, 12), c(1, 12.1))
  for (boundary in joint_boundaries) {
    H <- if (boundary == "reflect") turned[1:2, 1:2] else diag(2) / 50
    fit_to <- function(w, ...) {
      fit_kde(
        x, ...,
        H = H, bounds = corner, boundary = boundary, weights = w, n = 2
      )
    }
    w <- sample(3, nrow(x), TRUE)
    for (type in c("sampling", "frequency")) {
      plain <- vapply(seq_along(w), function(i) {
        less <- replace(w, i, if (type == "sampling") 0 else w[i] - 1)
        ddens(x[i, ], fit_to(less), log = TRUE)
      }, 0)
      scores <- outlier_scores(fit_to(w, weight_type = type))
      expect_lt(max(abs(scores$log_density - plain)), 1e-4)
    }
  }
})

test_that("many rows are reflected and left out as the formula says", {
  for (trial in trials) {
    withr::local_seed(trial)
    x <- rbind(cornered(700)[, 1:2], c(1e-3, 9), c(1, 12))
    w <- rexp(nrow(x))^(trial %% 3)
    H <- turned[1:2, 1:2] / runif(1, 1, 10)
    fit <- fit_kde(x, H = H, bounds = corner, weights = w, n = 30)
    rows <- c(order(x[, 1])[1:2], which.min(x[, 2]), 1, 702)
    plain <- vapply(rows, function(i) {
      plain_mirrored(t(x[i, ]), x[-i, ], H, fit$bounds, w[-i])
    }, 0)
    expect_close(outlier_scores(fit)$log_density[rows], plain, 1e-4)
    edge <- exp(plain_mirrored(cbind(0, fit$y[1:4]), x, H, fit$bounds, w))
    expect_close(fit$z[1, 1:4], edge, 1e-6 * max(fit$z))
  }
})

test_that("modes may lie on a bound or in a corner", {
  fit <- fit_kde(cbind(c(0.1, 0.2, 9), c(0.1, 7, 9)), 1, bounds = c(0, Inf))
  modes <- as.matrix(find_modes(fit)[1:2])
  expect_equal(unname(modes), rbind(0, c(0, 7), 9), tolerance = 1e-4)
})

test_that("regions hold their mass and close along the bounds", {
  withr::local_seed(5)
  fit <- fit_kde(cornered(200)[, 1:2], bounds = corner)
  region <- density_region(fit, 0.8)
  held <- mean(ddens(rdens(1e4, fit), fit) > region$levels)
  expect_equal(held, 0.8, tolerance = 0.02)
  lines <- as.matrix(region$contours[c("x", "y")])
  expect_identical(apply(lines, 2, min), c(x = 0, y = 0))
  free <- unname(lines[lines[, 1] > 0 & lines[, 1] < 1 & lines[, 2] > 0, ])
  expect_lt(max(abs(ddens(free, fit) / region$levels - 1)), 0.01)
})

test_that("bounds take dates and groups, and are printed", {
  start <- as.Date("2020-01-01")
  d <- data.frame(day = start + (0:39)^2 %/% 9, y = sin(1:40), g = c("a", "b"))
  bounds <- list(day = c(start, start + 200))
  fit <- fit_kde(d[1:2], bounds = bounds)
  expect_gte(min(rdens(500, fit)$day), start)
  expect_output(print(fit), "2020-01-01 to 2020-07-19")
  fits <- fit_kde(d[1:2], bounds = bounds, by = d$g)
  expect_equal(fits[[2]]$z, fit_kde(d[d$g == "b", 1:2], bounds = bounds)$z)
})

test_that("bounds that cannot be used are refused, by name", {
  refused <- function(pattern, ...) {
    expect_error(fit_kde(faithful, ...), pattern, class = "sandpile_error")
  }
  refused("`waiting` has 272 values outside", bounds = c(0, 10))
  refused("The names are", bounds = list(wait = c(0, Inf)))
  refused("lower and an upper", bounds = list(waiting = 0))
  refused("a list", bounds = c(eruptions = 0, waiting = 100))
  refused("one variable", bounds = c(0, Inf), boundary = "linear")
  refused("needs finite", boundary = "truncate")
  refused(
    "diagonal",
    H = turned[1:2, 1:2], bounds = c(0, Inf), boundary = "truncate"
  )
  refused("mirror images", bw = 5000, bounds = c(0, 100))
})

test_that("far bounds leave the modes alone, and all modes are local tops", {
  withr::local_seed(6)
  for (n in c(100, 1200)) {
    x <- tilted(n)
    H <- turned[1:2, 1:2] * 2
    expect_equal(
      find_modes(fit_kde(x, H = H, bounds = c(-99, 99))),
      find_modes(fit_kde(x, H = H)),
      tolerance = 1e-3
    )
  }
  x <- cornered(60)
  for (fit in list(
    fit_kde(x, bounds = corner), fit_kde(x, H = turned, bounds = corner),
    fit_kde(x, bounds = corner, boundary = "truncate"),
    fit_kde(x, 0.3, "triweight", bounds = corner)
  )) {
    modes <- find_modes(fit)
    for (i in seq_len(nrow(modes))) {
      near <- t(unlist(modes[i, 1:3]) + fit$bw * matrix(rnorm(300), 3) / 200)
      expect_lte(max(ddens(near, fit)), modes$density[i] * (1 + 1e-6))
    }
  }
})
