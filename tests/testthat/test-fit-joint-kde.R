test_that("the density is its formula, near the data and far, on every path", {
  set.seed(1)
  for (n in c(70, 3000)) {
    cases <- awkward_tables(n)
    for (name in names(cases)) {
      x <- cases[[name]]$x
      H <- cases[[name]]$H
      w <- if (nchar(name) %% 2 == 0) rexp(n)
      noise <- matrix(rnorm(3000), ncol = 2) %*% chol(H) * c(0, 1, 3, 6, 40)
      points <- x[sample(n, 1500, TRUE), ] + noise
      expected <- plain_joint_logs(points[1:25, ], x, H, w)
      for (simd in available_simd()) {
        with_options(list(sandpile.simd = simd), {
          fit <- fit_kde(x, H = H, weights = w, n = 41)
          found <- ddens(points, fit, log = TRUE)[1:25]
        })
        expect_close(found, expected, 1e-4, name)
        expect_close(exp(found), exp(expected), 1e-6 * max(exp(expected)), name)
      }
    }
  }
})

test_that("the grid is the formula, as contour() wants it", {
  set.seed(2)
  for (case in awkward_tables(2500)) {
    fit <- fit_kde(case$x, H = case$H)
    at <- arrayInd(order(-fit$z)[c(1:5, 1:15 * 200)], dim(fit$z))
    expected <- exp(
      plain_joint_logs(cbind(fit$x[at[, 1]], fit$y[at[, 2]]), case$x, case$H)
    )
    expect_close(fit$z[at], expected, 1e-6 * max(expected))
    expect_gte(min(fit$z), 0)
  }
  fit <- fit_kde(rbind(tilted(200), 1e4), bw = 0.4)
  expect_close(
    area_under(fit$x, apply(fit$z, 1, area_under, x = fit$y)), 1, 0.02
  )
  given <- fit_kde(faithful, n = c(5, 7), from = c(1, 40), to = c(6, 100))
  expect_equal(given$y, seq(40, 100, by = 10))
  expect_equal(dim(given$z), c(5, 7))
})

test_that("a grid is exact around piles of rows, which average no error away", {
  H <- matrix(c(1, 0.6, 0.6, 2), 2)
  for (trial in trials) {
    set.seed(trial)
    # The last row is light, and far enough out to be left off the lattice.
    piles <- rbind(matrix(runif(4, 0, 9), 2), c(runif(1, 8, 16), 4))
    rows <- c(1, 3, rep(1:2, 1500 + trial))
    w <- c(1, 500, rexp(length(rows) - 2))
    simd <- sample(available_simd(), 1)
    fit <- withr::with_options(
      list(sandpile.simd = simd),
      fit_kde(piles[rows, ], H = H, weights = w, n = 60)
    )
    points <- grid_rows(fit$x, fit$y)
    heights <- exp(apply(piles, 1, plain_log_normal, x = points, cov = H))
    expected <- drop(heights %*% proportions(rowsum(w, rows)))
    expect_close(as.vector(t(fit$z)), expected, 3e-7 * max(expected))
  }
})

test_that("product kernels and many columns follow their formulas", {
  set.seed(3)
  x <- tilted(150, 3)
  h <- c(0.8, 1, 1.5)
  points <- x[1:10, ] + 0.1
  for (kernel in kernel_names) {
    expected <- apply(points, 1, function(point) {
      mean(apply(plain_kernels[[kernel]]((point - t(x)) / h) / h, 2, prod))
    })
    fit <- fit_kde(x, h = h, kernel = kernel)
    expect_equal(ddens(points, fit), expected, tolerance = 1e-6, label = kernel)
    expect_close(
      diag(cov(rdens(2e4, fit))) / diag(summary(fit)$cov), rep(1, 3), 0.05
    )
  }
  expect_equal(ddens(c(50, 0, 0), fit), 0)
  wide <- tilted(8, 40)
  expect_close(
    ddens(wide * 30, fit_kde(wide, H = diag(40)), log = TRUE),
    plain_joint_logs(wide * 30, wide, diag(40)), 1e-6
  )
})

test_that("results do not depend on threads, repetition or saving", {
  set.seed(4)
  x <- tilted(6e4)
  surface <- function(threads) {
    with_options(list(sandpile.threads = threads), fit_kde(x, n = 30)$z)
  }
  expect_identical(surface(1), surface(3))
  counts <- rpois(60, 2)
  counted <- fit_kde(x[1:60, ], weights = counts, weight_type = "frequency")
  repeated <- unserialize(serialize(fit_kde(x[rep(1:60, counts), ]), NULL))
  expect_equal(counted$n, sum(counts))
  expect_equal(counted$z, repeated$z, tolerance = 1e-6)
})

test_that("columns are matched by name, and missing rows are counted", {
  data <- transform(faithful, day = as.Date("2020-01-01") + seq_len(272))
  data$waiting[2:3] <- NA
  fit <- cautioned(fit_kde(data), "missing", "2 incomplete rows")
  expect_equal(c(fit$n, fit$n_missing), c(270, 2))
  expect_equal(ddens(data[3:1], fit), predict(fit))
  expect_equal(which(is.na(predict(fit))), 2:3)
  expect_s3_class(rdens(2, fit)$day, "Date")
  expect_equal(ddens(c(Inf, 60, 0), fit), 0)
  expect_fails(ddens(data[1:2], fit), "type", "day")
  expect_fails(pdens(1, fit), "verb", "marginal")
  expect_fails(fit_kde(iris), "type", "Species")
  expect_cautions(fit_kde(rbind(as.matrix(faithful), Inf)), "infinite")
})

test_that("a singular covariance is named, and a bad H is refused", {
  line <- cbind(a = 1:10, b = 2 * (1:10), c = z(10)^2)
  fit <- cautioned(fit_kde(line), "singular", '"a", "b" are')
  expect_true(is_diagonal(fit$H))
  expect_fails(fit_kde(line, "plugin"), "singular", '"a", "b" are')
  expect_fails(fit_kde(cbind(a = 1:10, flat = 3)), "constant", "flat")
  expect_fails(fit_kde(faithful, H = matrix(1, 2, 2)), "argument", "definite")
  expect_fails(fit_kde(faithful, H = diag(3)), "argument", "2 by 2")
  expect_fails(
    fit_kde(faithful, H = cov(faithful), kernel = "cosine"), "argument",
    "diagonal"
  )
  expect_fails(fit_kde(faithful, bw = 1:3), "argument")
  expect_fails(fit_kde(faithful, n = 1e5), "limit")
  expect_fails(fit_kde(faithful * 1e200), "limit")
})

test_that("a marginal integrates the other variables out", {
  fit <- fit_kde(faithful)
  expect_close(
    ddens(fit$y, marginal(fit, "waiting")),
    apply(fit$z, 2, area_under, x = fit$x), 1e-5
  )
  three <- fit_kde(iris[1:3])
  expect_equal(marginal(three, c(3, 1))$H, three$H[c(3, 1), c(3, 1)])
  expect_fails(marginal(fit, "height"), "argument", "waiting")
  expect_equal(expected_value(fit), colMeans(faithful))
  expect_equal(
    expected_value(fit, function(x) x[, 1] * x[, 2]),
    mean(faithful[[1]] * faithful[[2]]) + fit$H[1, 2],
    tolerance = 1e-3
  )
})

test_that("modes are local maxima", {
  fit <- fit_kde(faithful, "normal")
  modes <- find_modes(fit)
  expect_named(modes, c("eruptions", "waiting", "density"))
  expect_equal(nrow(modes), 2)
  top <- optim(
    c(4, 80), function(p) -ddens(p, fit),
    control = list(reltol = 1e-14)
  )
  expect_close(unlist(modes[1, ]) / c(top$par, -top$value), rep(1, 3), 1e-5)
  fit <- fit_kde(faithful, h = c(1.2, 16), kernel = "biweight")
  modes <- find_modes(fit)
  expect_equal(nrow(modes), 2)
  top <- optim(
    c(4, 80), function(p) -ddens(p, fit),
    control = list(reltol = 1e-14)
  )
  expect_close(unlist(modes[1, ]) / c(top$par, -top$value), rep(1, 3), 1e-4)
  set.seed(5)
  for (d in 2:3) {
    expect_equal(
      nrow(find_modes(fit_kde(replicate(d, two_humps(3000)), bw = 0.7))), 2^d
    )
  }
})

test_that("a region holds its share, and uses no random numbers", {
  set.seed(6)
  state <- .Random.seed
  one <- density_region(fit_kde(t(c(0, 0)), bw = 1), c(0.5, 0.9))
  expect_identical(.Random.seed, state)
  expect_close(one$levels * 2 * pi, c(0.5, 0.1), 0.002)
  ring <- one$contours[one$contours$prob == 0.9, ]
  expect_close(range(ring$x^2 + ring$y^2), rep(qchisq(0.9, 2), 2), 0.05)
  fit <- fit_kde(iris[1:4])
  levels <- density_region(fit, 0.8)$levels
  expect_close(mean(ddens(rdens(2e4, fit), fit) >= levels), 0.8, 0.01)
})

test_that("it prints, and draws contours labelled by their mass", {
  fit <- fit_kde(faithful)
  expect_snapshot({
    fit
    summary(fit)
    density_region(fit)
  })
  expect_true(
    all(c("25%", "95%", "waiting") %in% drawn_text(drawing(plot(fit))))
  )
  expect_length(drawn(drawing(plot(fit, "persp")), "C_persp"), 1)
  drawing({
    before <- par("mfrow", "mar", "cex")
    plot(fit_kde(iris[1:3]))
    expect_equal(par("mfrow", "mar", "cex"), before)
  })
})
