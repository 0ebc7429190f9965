# What must not change a fit. test-properties.R has shifts in one dimension.

seeded_fit <- function(estimator, data) {
  set.seed(1)
  attempt(estimator, data)
}

test_that("on awkward data, order, units and repetition change nothing", {
  estimators <- all_estimators()
  for (name in setdiff(names(estimators), c("bw holdout", "mixture"))) {
    quantiles <- function(data) {
      fit <- attempt(estimators[[name]], data, excuses_for(name, data))
      if (!is.null(fit)) qdens(c(0.113, 0.457, 0.811), fit)
    }
    for (trial in trials) {
      set.seed(1000 * trial + match(name, names(estimators)))
      data <- generated_sample()
      expected <- quantiles(data)
      if (is.null(expected)) next
      # Against the largest, as expect_equal() lets all tiny numbers pass.
      unit <- max(abs(expected[is.finite(expected)]), 1e-300)
      same <- function(found, change) {
        expect_equal(
          found / unit, expected / unit,
          tolerance = 1e-5, label = paste(name, trial, change)
        )
      }
      rows <- sample.int(length(data$x))
      shuffled <- list(x = data$x[rows], weights = data$weights[rows])
      same(quantiles(modifyList(data, shuffled)), "shuffled")
      # Constant data have no scale; a power of two leaves ties as they were.
      there <- is.finite(data$x) & (data$weights %||% 1) > 0
      varied <- length(unique(data$x[there])) > 1
      if (varied && follows_units(name)) {
        scale <- if (has_round_edges(name)) 1000 else 1024
        scaled <- modifyList(data, list(x = data$x * scale))
        same(quantiles(scaled) / scale, "scaled")
      }
      if (!is.null(data$weight_type) && sum(data$weights) < 1e4) {
        same(quantiles(list(x = rep(data$x, data$weights))), "repeated")
      }
    }
  }
})

test_that("a stray's place among tied rows does not change the bandwidth", {
  for (method in c("auto", "sj", "bcv", "lscv")) {
    for (ties in c(12, 40, 49)) {
      found <- vapply(0:ties, function(place) {
        x <- append(numeric(ties), 1e6, place)
        attempt(select_bandwidth, list(x, method))$bw
      }, 0)
      expect_equal(found, rep(found[1], ties + 1), tolerance = 1e-5)
    }
  }
})

test_that("a thinned spike gives the quartiles of a whole count", {
  bw <- function(x, ...) attempt(select_bandwidth, list(x, ...))$bw
  for (ties in 150:170) {
    expect_equal(
      bw(c(numeric(ties), 1, 1)),
      bw(0:1, weights = c(ties, 2), weight_type = "frequency"),
      tolerance = 1e-5
    )
  }
})

test_that("the sd is exact where one weight dwarfs the rest", {
  x <- c(0.2, 38, 55)
  w <- c(2e-6, 1e-3, 2.5e11)
  pairs <- outer(w, w) * (1 - diag(3))
  expected <- sqrt(sum(pairs * outer(x, x, "-")^2) / sum(pairs) / 2)
  for (rows in list(1:3, 3:1, c(2, 3, 1))) {
    expect_equal(sample_summary(x[rows], weights = w[rows])$sd, expected)
  }
})

test_that("joint estimates follow units and origin, not order or repetition", {
  set.seed(1)
  rows <- tilted(80)
  counts <- 1 + rbinom(80, 1, 0.1)
  x <- rows[rep(1:80, counts), ]
  shuffled <- x[sample.int(nrow(x)), ]
  at <- rows[1:9, ]
  estimators <- joint_estimators()
  for (name in names(estimators)) {
    density <- function(at, ...) {
      ddens(at, seeded_fit(estimators[[name]], list(...)))
    }
    expected <- density(at, x)
    same <- function(found) {
      expect_close(found, expected, 1e-6 * max(expected), name)
    }
    same(density(at, rows, weights = counts, weight_type = "frequency"))
    same(density(at * 1e-60, x * 1e-60) * 1e-120)
    scale <- if (has_round_edges(name)) 10 else 3
    same(density(at * scale + 1200, x * scale + 1200) * scale^2)
    # Its random splits are of rows in their order.
    if (name != "holdout") same(density(at, shuffled))
  }
})

test_that("every estimator fits the same on one thread as on two", {
  expect_same_fits <- function(estimators, x, numbers) {
    for (name in names(estimators)) {
      on_threads <- function(threads) {
        with_options(
          list(sandpile.threads = threads),
          numbers(seeded_fit(estimators[[name]], list(x)))
        )
      }
      expect_identical(on_threads(1), on_threads(2), label = name)
    }
  }
  set.seed(1)
  # Few rows would make one block, which one thread does alone.
  long <- rlnorm(1.5e5)
  wide <- tilted(1200)
  # Its 100 cells are too few for so many rows; test-data-sketch.R covers it.
  expect_same_fits(
    modifyList(all_estimators(), list(sketch = NULL)), long,
    function(fit) qdens(c(0.1, 0.5, 0.9), fit)
  )
  expect_same_fits(joint_estimators(), wide, function(fit) ddens(wide, fit))
})
