mixed_groups <- function() {
  parts <- list(
    1, rnorm(100), rlnorm(200), round(2 * z(90)), c(z(30), NA), c(z(30), Inf),
    c(rep(0, 30), rexp(40)), c(1, 2), NA, sample(6, 80, TRUE), rep(2, 9)
  )
  list(x = unlist(parts), g = rep(seq_along(parts), lengths(parts)))
}

# The fits of `f` by group, and their notes, are those made one at a time.
expect_as_one_by_one <- function(f, ...) {
  fit <- function(threads) {
    rlang::local_options(sandpile.threads = threads)
    suppressWarnings(f(...))
  }
  together <- lapply(c(1, 3), fit)
  environment(f) <- rlang::env(
    environment(f),
    fit_each_group = function(f, share = NULL, ...) {
      fit_each_group(f, share, frame = parent.frame())
    }
  )
  expect_identical(together, rep(list(fit(1)), 2))
}

test_that("adaptive densities made together are those made alone", {
  set.seed(1)
  data <- mixed_groups()
  w <- replace(rpois(length(data$g), 3), data$g == 3, 2)
  cases <- list(
    list(), list(bounds = c(0, Inf), smooth = 2), list(point_masses = 2),
    list(weights = w), list(weights = w, weight_type = "frequency")
  )
  for (case in cases) {
    rlang::inject(
      expect_as_one_by_one(fit_density, data$x, by = data$g, !!!case)
    )
  }
  expect_as_one_by_one(fit_density, .Date(99 * data$x), by = data$g)
})

test_that("so are estimates in shared bins", {
  set.seed(1)
  data <- mixed_groups()
  w <- replace(rpois(length(data$g), 3), data$g == 3, 2)
  cases <- list(
    list(), list(range = c(-1, 3), closed = "left"), list(weights = w)
  )
  for (f in list(fit_histogram, fit_polygon, fit_ash)) {
    for (case in cases) {
      rlang::inject(expect_as_one_by_one(f, data$x, by = data$g, !!!case))
    }
    expect_as_one_by_one(f, .Date(99 * data$x), by = data$g)
  }
  expect_as_one_by_one(fit_ash, data$x, 3, by = data$g)
})

test_that("a group with a warning or an error is left to be fitted alone", {
  pieces <- list(x = list(z(20), c(z(20), Inf), 1, z(20) - 9))
  taken <- function(quickly, first, ...) {
    which(lengths(quickly(first, pieces, list(...))) > 0)
  }
  first <- fit_density(z(9))
  expect_equal(taken(more_densities, first), c(1, 4))
  expect_equal(taken(more_densities, first, bounds = c(-5, 5)), 1)
  binned <- in_shared_bins(new_histogram)
  expect_equal(taken(binned, first, breaks = -3:3, closed = "left"), c(1, 3))
})
