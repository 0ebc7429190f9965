# Where all the pairs are too many: the criteria from a fit's own densities.
fitted_left_out <- function(fit, x, w) {
  p <- shares(x, w)
  own <- p * plain_kernels[[fit$kernel]](0) / fit$h
  (ddens(x, fit) - own) / (1 - p)
}

fitted_mlcv <- function(bw, x, kernel, w) {
  fit <- fit_kde(x, bw = bw, kernel = kernel, weights = w)
  sum(shares(x, w) * log(fitted_left_out(fit, x, w)))
}

fitted_lscv <- function(bw, x, kernel, w) {
  fit <- fit_kde(x, bw = bw, kernel = kernel, weights = w)
  t <- seq(min(x) - fit$h, max(x) + fit$h, by = 2^-16)
  sum(ddens(t, fit)^2) * 2^-16 -
    2 * sum(shares(x, w) * fitted_left_out(fit, x, w))
}

# How many of each value's observations a split fits to.
plain_split <- function(counts, train) {
  left <- sum(counts)
  wanted <- round(train * left)
  taken <- numeric(length(counts))
  for (i in seq_along(counts)) {
    drawn <- rbinom(1, counts[i], wanted / left)
    left <- left - counts[i]
    taken[i] <- max(min(drawn, wanted), wanted - left)
    wanted <- wanted - taken[i]
  }
  taken
}

test_that("the searches give their checked values", {
  x <- faithful$eruptions
  expect_equal(bw_of(x, "lscv"), 0.1026267, tolerance = 1e-5)
  expect_equal(bw_of(x, "mlcv"), 0.1026789, tolerance = 1e-5)
  expect_equal(
    bw_of(x, "bcv"), bw.bcv(x, nb = 1e6, tol = 1e-9),
    tolerance = 1e-4
  )
})

test_that("cross-validation finds the formula's optimum for every kernel", {
  set.seed(1)
  x <- two_humps(24)
  losses <- list(lscv = plain_lscv, mlcv = function(...) -plain_mlcv(...))
  for (kernel in kernel_names) {
    for (w in list(NULL, runif(24, 0.5, 2))) {
      for (method in names(losses)) {
        h <- suppressWarnings(
          select_bandwidth(x, method, kernel, weights = w)
        )$h
        loss <- function(h) losses[[method]](h, x, kernel, w)
        others <- vapply(h * c(0.7, 0.9, 1 - 3e-5, 1 + 3e-5, 1.1, 1.5), loss, 0)
        expect_lte(loss(h), min(others), label = paste(method, kernel))
      }
    }
  }
})

test_that("the curve that is drawn is the criterion, on hard data too", {
  set.seed(2)
  kinds <- c("skewed", "cauchy", "outlier", "offset")
  for (case in awkward_samples(120)[kinds]) {
    x <- case$x
    curve <- select_bandwidth(x, "lscv")$criterion
    expect_equal(
      curve$value, vapply(curve$bw, plain_lscv, 0, x),
      tolerance = 1e-7
    )
    chosen <- suppressWarnings(select_bandwidth(x, "mlcv"))
    expect_equal(
      max(chosen$criterion$value), plain_mlcv(chosen$bw, x),
      tolerance = 0.01
    )
    best <- optimize(
      plain_mlcv, chosen$bw * c(0.9, 1.1), x,
      maximum = TRUE,
      tol = 1e-8 * chosen$bw
    )
    expect_equal(chosen$bw, best$maximum, tolerance = 1e-5)
  }
})

test_that("bcv and isj solve their formulas", {
  set.seed(3)
  x <- two_humps(200)
  bw <- bw_of(x, "bcv")
  expect_equal(
    bw, optimize(plain_bcv, bw * c(0.8, 1.2), x, tol = 1e-9)$minimum,
    tolerance = 1e-5
  )
  for (w in list(NULL, runif(200))) {
    bw <- bw_of(x, "isj", weights = w)
    expect_equal(plain_isj_step(bw, x, w), bw, tolerance = 1e-5)
  }
})

test_that("only the hold-out method uses random numbers", {
  set.seed(4)
  x <- two_humps(400)
  state <- .Random.seed
  for (method in setdiff(the$bandwidth_methods, "holdout")) bw_of(x, method)
  expect_identical(.Random.seed, state)
  seeded <- function(seed, ...) {
    set.seed(seed)
    bw_of(x, "holdout", ...)
  }
  expect_identical(seeded(1), seeded(1))
  expect_false(seeded(1) == seeded(2))
  expect_close(seeded(1, splits = 60, train = 0.9) / bw_of(x, "mlcv"), 1, 0.15)
  expect_close(seeded(1, kernel = "biweight", weights = runif(400)), 0.35, 0.2)
  expect_fails(seeded(1, train = 1), "argument", "train")
  expect_fails(seeded(1, splits = 1e9), "limit")
})

test_that("ties do not collapse a search", {
  bw <- cautioned(bw_of(round(2 * z(200)), "lscv"), "ties")
  expect_close(bw, 0.9, 0.2)
  expect_close(bw_of(2 * z(200), "lscv"), 0.974, 0.001)
  for (method in c("isj", "mlcv", "lscv")) {
    expect_gt(suppressWarnings(bw_of(faithful$waiting, method)), 1.5)
    expect_gt(cautioned(bw_of(quakes$mag, method), "ties"), 0.05)
  }
})

test_that("an optimum at the end of the range warns", {
  expect_cautions(bw_of(z(20), "bcv"), "range_end")
})

test_that("auto resolves fine structure that a normal reference misses", {
  set.seed(5)
  comb <- rnorm(2000, 4 * sample(8, 2000, TRUE), 0.1)
  chosen <- select_bandwidth(comb)
  expect_equal(chosen$solver, "isj")
  expect_close(chosen$bw, 0.035, 0.01)
  expect_output(print(chosen), "improved Sheather-Jones")
})

test_that("lscv keeps its digits where one row has nearly all the weight", {
  set.seed(1)
  x <- rnorm(30)
  for (kernel in c("gaussian", "biweight")) {
    for (heavy in c(1e4, 1e15)) {
      w <- c(heavy, runif(29))
      curve <- suppressWarnings(
        select_bandwidth(x, "lscv", kernel, weights = w)
      )$criterion
      h <- curve$bw / kernel_sd(kernel)
      expected <- vapply(h, plain_lscv, 0, x, kernel, w)
      expect_equal(curve$value, expected, tolerance = 1e-6)
    }
  }
})

test_that("holdout scores the splits that rbinom() would draw", {
  set.seed(6)
  x <- sort(two_humps(60))
  for (train in c(0.3, 0.8)) {
    for (counts in list(rep(1, 60), replace(rep(1, 60), 20, 2))) {
      set.seed(7)
      curve <- suppressWarnings(select_bandwidth(
        x, "holdout",
        splits = 1, train = train, weights = counts, weight_type = "frequency"
      ))$criterion
      set.seed(7)
      taken <- plain_split(counts, train)
      expected <- vapply(curve$bw, function(h) {
        f <- plain_density(x, x, h, "gaussian", taken)
        weighted.mean(log(f), counts - taken)
      }, 0)
      usable <- expected > -100
      expect_equal(curve$value[usable], expected[usable], tolerance = 1e-7)
    }
  }
})

test_that("condensed points keep the Gaussian likelihood and its optimum", {
  set.seed(8)
  n <- 1100
  cases <- list(
    list(x = 1.7e9 + 1e3 * c(-9, runif(n - 2), 10)),
    list(x = rexp(n), w = rlnorm(n))
  )
  for (case in cases) {
    chosen <- select_bandwidth(case$x, "mlcv", weights = case$w)
    score <- function(bw) plain_mlcv(bw, case$x, "gaussian", case$w)
    near <- vapply(chosen$bw * exp(c(-1e-3, 0, 1e-3)), score, 0)
    vertex <- 1e-3 * (near[1] - near[3]) / (2 * sum(near * c(1, -2, 1)))
    expect_lt(abs(vertex), 1e-5)
    top <- tail(chosen$criterion, 1)
    expect_equal(top$value, score(top$bw), tolerance = 1e-8)
  }
})

test_that("a kernel with kinks ends on the optimum for all the points", {
  set.seed(9)
  x <- rbeta(4e4, 2, 3)
  cases <- list(
    list(method = "mlcv", kernel = "epanechnikov", sign = -1),
    list(method = "mlcv", kernel = "exponential", sign = -1),
    list(method = "lscv", kernel = "epanechnikov", sign = 1, w = runif(4e4))
  )
  for (case in cases) {
    chosen <- select_bandwidth(x, case$method, case$kernel, weights = case$w)
    criterion <- if (case$method == "mlcv") fitted_mlcv else fitted_lscv
    at <- function(bw) vapply(bw, criterion, 0, x, case$kernel, case$w)
    near <- case$sign * at(chosen$bw * (1 + c(0, -3e-5, 3e-5)))
    expect_identical(which.min(near), 1L)
    above <- chosen$criterion[chosen$criterion$bw > chosen$bw, ][1, ]
    expect_equal(above$value, at(above$bw), tolerance = 1e-6)
  }
})
