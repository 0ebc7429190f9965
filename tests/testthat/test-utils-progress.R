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

test_that("each long loop in R reports its progress", {
  set.seed(1)
  expect_match(bars_of(test_modes(midterm, reps = 4)), "50%", all = FALSE)
  expect_match(bars_of(fit_mixture(midterm, 1:2)), "100%", all = FALSE)
  expect_match(
    bars_of(simulate_risk("normal", n = c(10, 20), reps = 2)), "50%",
    all = FALSE
  )
  flowers <- fit_classifier(Species ~ ., iris, "normal")
  expect_match(bars_of(summary(flowers, 4)), "50%", all = FALSE)

  skip_if_not_installed("future")
  expect_match(bars_of(sketch_partitions(1:2, identity)), "50%", all = FALSE)
})
