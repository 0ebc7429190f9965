test_that("EM reaches the known optima", {
  set.seed(1)
  fit <- fit_mixture(faithful, 2)
  expect_close(logLik(fit)[1], -1130.264, 1e-3)
  expect_equal(logLik(fit)[1], sum(predict(fit, log = TRUE)))
  expect_equal(attr(logLik(fit), "df"), 11)
  expect_snapshot(fit)
  expect_close(logLik(fit_mixture(wine_components(), 3))[1], -611.615, 1e-3)
  expect_equal(fit_mixture(faithful)$k, 2)
})

test_that("EM neither stops early nor is trapped by its start", {
  for (seed in 1:3) {
    set.seed(seed)
    close <- fit_mixture(c(z(300), 2 + z(100)), 2)
    expect_close(
      c(close$proportions, logLik(close)), c(0.760, 0.240, -672.945), 6e-4
    )
    apart <- fit_mixture(c(z(100), 10 + z(10), 20 + z(10)), 3, "tied")
    expect_close(c(apart$means), c(0, 10, 20), 1e-6)
  }
  offset <- fit_mixture(1.7e9 + c(z(30), 8 + z(30)), 2)
  expect_close(c(offset$means) - 1.7e9, c(0, 8), 1e-5)
})

test_that("each form's result is a fixed point of EM written plainly", {
  set.seed(2)
  x <- tilted(200)
  w <- runif(200)
  for (form in c("full", "diagonal", "spherical", "tied")) {
    for (simd in available_simd()) {
      fit <- with_options(
        list(sandpile.simd = simd), fit_mixture(x, 2, form, weights = w)
      )
      terms <- sapply(
        1:2,
        function(k) {
          logs <- plain_log_normal(x, fit$means[k, ], fit$covariances[, , k])
          fit$proportions[k] * exp(logs)
        }
      )
      expect_equal(predict(fit, type = "prob"), proportions(terms, 1))
      r <- proportions(terms, 1) * proportions(w)
      steps <- lapply(1:2, function(k) cov.wt(x, r[, k], method = "ML"))
      expected <- switch(form,
        full = steps[[1]]$cov,
        diagonal = diag(diag(steps[[1]]$cov)),
        spherical = diag(2) * mean(diag(steps[[1]]$cov)),
        tied = sum(r[, 1]) * steps[[1]]$cov + sum(r[, 2]) * steps[[2]]$cov
      )
      expect_close(
        c(fit$proportions, fit$means[1, ], fit$covariances[, , 1]),
        c(colSums(r), steps[[1]]$center, expected), 1e-4, form
      )
    }
  }
})

test_that("a long column's fit is a fixed point of EM on every row", {
  set.seed(8)
  n <- 6000
  columns <- list(
    close = c(rnorm(n), rnorm(n, 2, 0.5)), skewed = rlnorm(n, 0, 2),
    rounded = round(rgamma(n, 2), 2), stray = c(rnorm(n), 1e4 + rnorm(9)),
    spike = c(rnorm(n), rnorm(n / 20, 1, 0.005))
  )
  for (name in names(columns)) {
    x <- columns[[name]]
    for (w in list(NULL, rpois(length(x), 2))) {
      fit <- fit_mixture(x, 2, weights = w, weight_type = "frequency")
      w <- w %||% rep(1, length(x))
      sds <- sqrt(c(fit$covariances))
      terms <- sapply(1:2, function(k) {
        fit$proportions[k] * dnorm(x, fit$means[k], sds[k])
      })
      expect_equal(
        fit$log_lik, sum((w * log(rowSums(terms)))[w > 0]),
        tolerance = 1e-11
      )
      r <- (proportions(terms, 1) * proportions(w))[w > 0, ]
      scores <- scale(cbind(x, x)[w > 0, ], c(fit$means), sds)
      means <- function(y) unname(colSums(r * y)) / fit$proportions
      expect_close(
        c(means(1), means(scores), means(scores^2)), c(1, 1, 0, 0, 1, 1),
        1e-5, name
      )
    }
  }
})

test_that("the same seed gives the same fit, in any units and on any threads", {
  set.seed(3)
  x <- tilted(2e4)
  seeded <- function(x, threads = 2) {
    set.seed(1)
    with_options(
      list(sandpile.threads = threads), fit_mixture(x, 3:5, starts = 2)
    )
  }
  fit <- seeded(x)
  expect_equal(fit$k, 4)
  expect_identical(seeded(x, 1)$means, fit$means)
  expect_equal(seeded(x * 1e-60)$means * 1e60, fit$means, tolerance = 1e-5)
  counted <- fit_mixture(
    faithful, 2,
    weights = rep(2, 272), weight_type = "frequency"
  )
  expect_close(logLik(counted)[1], 2 * -1130.264, 2e-3)
})

test_that("each form's BIC counts its own parameters", {
  set.seed(6)
  counts <- c(full = 19, diagonal = 13, spherical = 9, tied = 13)
  for (form in names(counts)) {
    fit <- fit_mixture(iris[1:3], 2, form)
    expected <- counts[[form]] * log(150) - 2 * sum(predict(fit, log = TRUE))
    expect_equal(c(BIC(fit), fit$criterion$bic), rep(expected, 2))
  }
})

test_that("two long components that cross have a third mode there", {
  set.seed(7)
  along <- rnorm(600, 3, 3)
  across <- rnorm(600, 0, 0.1)
  x <- rbind(cbind(along, across), cbind(across, along))
  fit <- fit_mixture(x, 2)
  modes <- as.matrix(find_modes(fit)[1:2])
  expect_equal(nrow(modes), 3)
  climbed <- optim(c(0, 0), function(at) -ddens(at, fit, log = TRUE),
    control = list(reltol = 1e-14)
  )
  expect_close(modes[1, ], climbed$par, 1e-5)
})

test_that("a collapse is floored with a warning, or refused", {
  set.seed(4)
  x <- c(rep(0, 10), 5 + z(20))
  fit <- cautioned(fit_mixture(x, 2), "floor")
  expect_equal(
    fit$covariances[1], 1e-6 * min(sd(x), IQR(x) / 1.349)^2,
    tolerance = 0.05
  )
  expect_equal(
    suppressWarnings(fit_mixture(x * 1e30, 2))$covariances / 1e60,
    fit$covariances,
    ignore_attr = TRUE
  )
  expect_equal(expect_silent(fit_mixture(z(12)))$k, 1)
  expect_fails(fit_mixture(rep(5, 10)), "constant")
  expect_fails(fit_mixture(c(1, 1, 2), 3), "too_few")
  expect_fails(fit_mixture(1:9, 1e6), "limit")
})

test_that("a mixture is a distribution, drawn with its components", {
  set.seed(5)
  fit <- fit_mixture(faithful$waiting, 2)
  p <- c(1e-300, 1e-12, 0.3, 0.999)
  expect_equal(pdens(qdens(p, fit), fit) / p, rep(1, 4))
  expect_equal(qdens(c(0, NA, 1), fit), c(-Inf, NA, Inf))
  expect_equal(
    expected_value(fit, function(x) x^2), mean(faithful$waiting^2),
    tolerance = 1e-6
  )
  expect_close(find_modes(fit)$location, rev(fit$means), 0.05)
  expect_equal(predict(fit, c(50, 85, NA), "class"), c(1, 2, NA))
  expect_length(drawn(drawing(plot(fit)), "C_plotXY"), 4)
  joint <- fit_mixture(faithful, 2)
  expect_close(as.matrix(find_modes(joint)[1:2]), joint$means[2:1, ], 0.01)
  expect_equal(c(marginal(joint, 2)$means), joint$means[, 2])
})

test_that("two long columns' fit is a fixed point of EM, scored exactly", {
  set.seed(8)
  n <- 32000
  far <- runif(n) < 0.3
  tables <- list(
    close = cbind(rnorm(n, 2 * far), rnorm(n, far, 1 + far)),
    skewed = cbind(rlnorm(n, 0, 2), rlnorm(n)),
    rounded = round(cbind(rnorm(n, 4 * far), rnorm(n))),
    spike = matrix(rnorm(2 * n, far, ifelse(far, 0.005, 1)), n)
  )
  for (x in tables) {
    w <- rpois(n, 2)
    fit <- fit_mixture(x, 1:2, weights = w, weight_type = "frequency")
    normal <- function(mean, cov) {
      -mahalanobis(x, mean, cov) / 2 - log(2 * pi * sqrt(det(cov)))
    }
    logs <- sapply(1:2, function(k) {
      log(fit$proportions[k]) + normal(fit$means[k, ], fit$covariances[, , k])
    })
    total <- row_log_sums(logs)
    one <- cov.wt(x, w, method = "ML")
    expect_equal(
      fit$criterion$log_lik,
      c(sum(w * normal(one$center, one$cov)), sum(w * total)),
      tolerance = 1e-11
    )
    r <- exp(logs - total) * proportions(w)
    expect_equal(colSums(r), fit$proportions, tolerance = 1e-5)
    expect_equal(
      crossprod(r, x) / colSums(r), unname(fit$means),
      tolerance = 1e-5
    )
  }
})
