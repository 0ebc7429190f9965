expect_properties <- function(estimators, generate, broken) {
  fitted <- 0
  for (name in names(estimators)) {
    for (trial in trials) {
      set.seed(1000 * trial + match(name, names(estimators)))
      fit <- attempt(estimators[[name]], generate())
      if (is.null(fit)) next
      fitted <- fitted + 1
      expect_equal(broken(fit), character(), label = paste(name, trial))
    }
  }
  expect_gt(fitted, length(estimators) * length(trials) / 4)
}

test_that("on awkward data, each estimator gives a distribution or refuses", {
  expect_properties(all_estimators(), generated_sample, broken_properties)
  expect_properties(
    joint_estimators(), generated_table, broken_joint_properties
  )
})

test_that("summaries of awkward data are in order", {
  for (trial in seq_len(10 * length(trials))) {
    set.seed(trial)
    data <- generated_sample()
    row <- attempt(sample_summary, data)
    five <- unlist(row[c("min", "q1", "median", "q3", "max")])
    expect_equal(is.unsorted(five), if (row$n > 0) FALSE else NA)
    expect_false(isTRUE(is.unsorted(attempt(box_summary, data)$stats)))
  }
})

test_that("estimates follow units and origin, and not order or repetition", {
  estimators <- all_estimators()
  random <- c("bw holdout", "mixture")
  for (name in setdiff(names(estimators), random)) {
    set.seed(match(name, names(estimators)))
    x <- rgamma(60, 3)
    counts <- 1 + rbinom(60, 1, 0.1)
    quantiles <- function(x, ...) {
      qdens(c(0.1, 0.45, 0.8), attempt(estimators[[name]], list(x, ...)))
    }
    expected <- quantiles(rep(x, counts))
    same <- function(found) {
      expect_equal(found, expected, tolerance = 1e-5, label = name)
    }
    same(quantiles(x, weights = counts, weight_type = "frequency"))
    x <- sample(rep(x, counts))
    same(quantiles(x * 1e-60) * 1e60)
    if (!grepl("log", name)) same(quantiles(x * 3 + 1000) / 3 - 1000 / 3)
  }
})
