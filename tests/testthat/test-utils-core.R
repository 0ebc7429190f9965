test_that("options are checked", {
  expect_fails(
    with_options(list(sandpile.threads = 0), fit_kde(1:3)), "argument"
  )
  expect_fails(with_options(list(sandpile.simd = "x"), fit_kde(1:3)), "choice")
  expect_identical(
    with_options(list(sandpile.simd = FALSE), simd_option()), "baseline"
  )
})

test_that("an R condition stops the threads and reaches the caller", {
  set.seed(1)
  fit <- fit_kde(rnorm(1e4), kernel = "cosine", n = 2)
  engine <- list(
    threads = 2, simd = "avx512",
    tick = function(done) rlang::abort("Stop.", "stopped", done = done)
  )
  stopped <- expect_error(
    cpp_kde_evaluate(fit, rnorm(3e6), "density", engine),
    class = "stopped"
  )
  expect_lt(stopped$done, 1)
})

test_that("a sample too sparse for cells is still exact", {
  x <- as.double(seq_len(2^21 + 2^15))
  fit <- fit_kde(x, bw = 0.01, n = 1, from = 5.01, to = 5.01)
  expect_null(fit$cells)
  expect_equal(fit$y * length(x), dnorm(1) / 0.01)
})

test_that("a long tail's cells are kept in order, and merge exactly", {
  set.seed(2)
  x <- c(rcauchy(2e5), runif(1e5, -900, 900))
  for (simd in available_simd()) {
    # A wider bandwidth than the chosen one merges the selector's cells.
    fit <- with_options(
      list(sandpile.simd = simd), fit_kde(x, "dpi", adjust = 2, n = 2)
    )
    expect_gt(length(fit$cells$left), 2^14)
    expect_false(is.unsorted(fit$cells$left, strictly = TRUE))
    at <- c(0, range(x), sample(x, 20))
    exact <- plain_density(at, x, fit$h)
    expect_close(ddens(at, fit), exact, 1e-9 * max(exact))
  }
})
