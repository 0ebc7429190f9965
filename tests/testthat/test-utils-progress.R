# The messages of the bars that `code` shows, were `delay` seconds a long wait.
bars_of <- function(code, delay = 0, wanted = TRUE) {
  usual <- the$progress_delay
  on.exit(assign("progress_delay", usual, the))
  assign("progress_delay", delay, the)
  with_options(
    list(sandpile.progress = wanted, cli.progress_handlers_only = "cli"),
    grep("Working", capture_messages(code), value = TRUE)
  )
}

test_that("a bar appears only if it is wanted and the work is slow", {
  tick_once <- function() progress_ticker()(0.5)
  expect_match(bars_of(tick_once()), "50%")
  expect_length(bars_of(tick_once(), delay = 100), 0)
  expect_length(bars_of(tick_once(), wanted = FALSE), 0)
})

test_that("a search in the core reports its progress, and can be stopped", {
  set.seed(1)
  engine <- list(
    threads = 1, simd = "baseline",
    tick = function(done) rlang::abort("Stop.", "stopped", done = done)
  )
  # Each of these would run for minutes.
  table <- new_table(tilted(3000, 8), NULL, "sampling", TRUE, "x")
  sample <- new_sample(midterm, NULL, "sampling", TRUE, "x")
  request <- list(
    method = "holdout", kernel = "gaussian", diagonal = FALSE, splits = 100,
    train = 0.8, k = 9, form = "full", starts = 1e4, least_variance = 1e-6,
    reps = 1e7, trim = 0
  )
  searches <- list(
    function() cpp_select_matrix(table, request, engine),
    function() cpp_search_mixtures(table, request, engine),
    function() cpp_test_modes(sample, request, smoothed_draws, engine),
    function() cpp_test_spacings(sample, request, engine)
  )
  for (search in searches) {
    expect_lt(expect_error(search(), class = "stopped")$done, 0.5)
  }
})

test_that("each long loop in R reports its progress", {
  set.seed(1)
  expect_match(
    bars_of(simulate_risk("normal", n = c(10, 20), reps = 2)), "50%",
    all = FALSE
  )
  flowers <- fit_classifier(Species ~ ., iris, "normal")
  expect_match(bars_of(summary(flowers, 4)), "50%", all = FALSE)
  expect_match(bars_of(predict(flowers)), "66%", all = FALSE)
  expect_match(bars_of(overview(iris)), "60%", all = FALSE)
  normal <- fit_normal(midterm)
  expect_match(bars_of(compare_fits(normal, normal)), "50%", all = FALSE)

  skip_if_not_installed("future")
  expect_match(bars_of(sketch_partitions(1:2, identity)), "50%", all = FALSE)
})
