test_that("the critical bandwidth is where a mode appears", {
  set.seed(1)
  expect_close(test_modes(c(-1, 1), reps = 1)$statistic, 1, 1e-3)
  x <- faithful$eruptions
  for (k in 1:3) {
    critical <- test_modes(x, k, reps = 1)$statistic[[1]]
    count <- function(factor) nrow(find_modes(fit_kde(x, critical * factor)))
    expect_equal(c(count(1.01), count(0.99)), c(k, k + 1))
  }
})

test_that("the test finds two humps, and holds its level on one", {
  set.seed(2)
  test <- test_modes(faithful$eruptions, reps = 99)
  expect_s3_class(test, "htest")
  expect_equal(test$p.value, 0.01)
  expect_gt(test_modes(faithful$eruptions, 2, reps = 99)$p.value, 0.1)
  p <- replicate(30, test_modes(rt(100, 4), reps = 19)$p.value)
  expect_lte(mean(p <= 0.1), 0.1)
  expect_fails(test_modes(rep(1, 5)), "constant")
  expect_fails(test_modes(1:2, k = 2), "too_few")
})

test_that("the p-value is that of the bootstrap written plainly", {
  x <- sort(precip + seq_along(precip) / 1000)
  set.seed(3)
  test <- test_modes(x, method = "silverman", reps = 39, trim = 0)
  h <- test$statistic[[1]]
  set.seed(3)
  modes <- replicate(39, {
    picked <- x[sample.int(70, 70, TRUE, rep(1, 70))] - mean(x)
    drawn <- (picked + h * rnorm(70)) / sqrt(1 + h^2 / var(x))
    at <- seq(min(drawn) - h, max(drawn) + h, length.out = 500)
    sum(diff(sign(diff(plain_density(at, drawn, h)))) < 0)
  })
  expect_setequal(modes > 1, c(TRUE, FALSE))
  expect_equal(test$p.value, (sum(modes > 1) + 1) / 40)
})

p_value <- function(x, ..., reps = 39) test_modes(x, ..., reps = reps)$p.value

excess_of <- function(x, ...) {
  test_modes(x, ..., method = "excess_mass", reps = 1)$statistic[[1]]
}

# Every choice of intervals is a line in the level. Each excess mass is the
# highest of its lines, so their difference is greatest where two lines cross.
plain_excess <- function(x, k, shares = rep(1 / length(x), length(x))) {
  n <- length(x)
  # A column for each point, and then one for each gap, that is covered.
  covers <- as.matrix(expand.grid(rep(list(0:1), 2 * n - 1)))
  points <- covers[, 1:n]
  gaps <- covers[, -(1:n)]
  whole <- rowSums(gaps > points[, -1] * points[, -n]) == 0
  count <- (rowSums(points) - rowSums(gaps))[whole]
  mass <- (points %*% shares)[whole]
  span <- (gaps %*% diff(x))[whole]
  few <- count <= k
  levels <- outer(mass[few], mass[few], "-") / outer(span[few], span[few], "-")
  levels <- unique(signif(levels[is.finite(levels) & levels > 0], 13))
  max(vapply(levels, function(level) {
    excess <- mass - level * span
    max(excess[count <= k + 1]) - max(excess[few])
  }, 0))
}

test_that("the excess mass is that of its definition", {
  set.seed(4)
  for (k in c(1:3, 1:3)) {
    x <- sort(rcauchy(6))
    w <- runif(6)
    expect_equal(excess_of(x, k), plain_excess(x, k))
    expect_equal(excess_of(x, k, weights = w), plain_excess(x, k, w / sum(w)))
  }
})

test_that("for one mode, the excess mass is twice the dip", {
  skip_if_not_installed("diptest")
  set.seed(5)
  samples <- list(
    runif(40), rnorm(500, c(0, 3)), rlnorm(3000, 0, 2), c(rnorm(99), 1e9)
  )
  for (x in samples) expect_equal(excess_of(x), 2 * diptest::dip(x))
})

test_that("the default holds its level on flat, rounded and heaped samples", {
  set.seed(6)
  draws <- list(
    function() runif(60), function() c(runif(59), 1e6),
    function() sample(8, 200, TRUE), function() rlnorm(60, 0, 2),
    function() {
      step <- sample(c(1, 5, 10), 200, TRUE, c(0.6, 0.25, 0.15))
      step * round(rnorm(200, 45, 12) / step)
    }
  )
  p <- vapply(draws, function(draw) {
    replicate(40, p_value(draw(), reps = 19))
  }, numeric(40))
  expect_lte(mean(p <= 0.05), 0.07)
  expect_lte(max(colMeans(p <= 0.05)), 0.15)
  expect_gt(p_value(rpois(1e5, 4)), 0.1)
})

test_that("the default finds broad, rounded, narrow and small modes", {
  set.seed(7)
  expect_lte(p_value(rnorm(400, c(0, 4))), 0.05)
  expect_lte(p_value(round(rnorm(400, c(0, 4)))), 0.05)
  expect_lte(p_value(c(rnorm(320), rnorm(80, 2.5, 0.2))), 0.05)
  expect_lte(p_value(MASS::galaxies, reps = 199), 0.05)
  three <- rnorm(600, c(0, 5, 10))
  for (method in c("auto", "excess_mass")) {
    expect_lte(p_value(three, 2, method = method), 0.05)
    expect_gt(p_value(three, 3, method = method), 0.1)
  }
})

test_that("no mode is sought within the trimmed ends", {
  set.seed(8)
  x <- c(rnorm(980), rnorm(20, 12, 0.1))
  expect_gt(p_value(x), 0.1)
  expect_lte(p_value(x, trim = 0), 0.05)
})

test_that("the result follows the seed, not units, order or weights' form", {
  set.seed(9)
  for (x in list(rnorm(150, c(0, 2.5)), round(rnorm(300, c(0, 10), 4)))) {
    for (method in c("auto", "excess_mass")) {
      seeded <- function(...) {
        set.seed(10)
        p_value(..., method = method, reps = 99)
      }
      p <- seeded(x)
      expect_equal(seeded(rev(x) * 1e-60), p)
      expect_equal(seeded(x + 1.7e9), p)
      expect_equal(seeded(x, weights = rep(0.3, length(x))), p)
      values <- unique(x)
      counts <- tabulate(match(x, values))
      expect_equal(
        seeded(values, weights = counts, weight_type = "frequency"), p
      )
    }
  }
})

test_that("every method gives the same fields", {
  x <- faithful$eruptions
  silverman <- test_modes(x, method = "silverman", reps = 1)
  expect_identical(test_modes(x, reps = 1)$statistic, silverman$statistic)
  for (method in c("auto", "excess_mass")) {
    expect_named(test_modes(x, method = method, reps = 1), names(silverman))
    expect_fails(test_modes(1:2, k = 2, method = method), "too_few")
    expect_equal(p_value(c(0, 1), method = method), 1)
  }
  expect_fails(test_modes(x, method = "dip"), "choice")
  expect_fails(
    test_modes(
      1:3,
      method = "silverman", weights = rep(1e9, 3), weight_type = "frequency"
    ),
    "limit", "3,000,000,000"
  )
})

test_that("a point mass is a peak, and is named", {
  set.seed(11)
  with_zeros <- function(x) {
    expect_warning(
      p <- p_value(c(rep(0, 100), x)), "at 0",
      class = "sandpile_warning_atoms"
    )
    p
  }
  expect_gt(with_zeros(rexp(200)), 0.1)
  expect_lte(with_zeros(rnorm(200, 10)), 0.05)
})

test_that("uneven weights make no false valleys", {
  set.seed(12)
  p <- replicate(60, p_value(runif(100), weights = rlnorm(100), reps = 19))
  expect_lte(mean(p <= 0.05), 0.09)
})

test_that("the empty places between a few values are a valley", {
  expect_lte(p_value(rep(c(0, 1, 10), c(100, 50, 100))), 0.05)
  expect_gt(p_value(rep(0:2, c(100, 50, 30))), 0.1)
})

test_that("Silverman's test is the same on counts in cells as on rows", {
  set.seed(13)
  for (x in list(runif(1001), round(40 * runif(1001)))) {
    p <- function(x) p_value(x, method = "silverman", trim = 0, reps = 199)
    expect_lt(abs(p(x) - p(x[-1])), 0.12)
  }
})
