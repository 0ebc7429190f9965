test_that("a near miss gets a suggestion, and a wild one does not", {
  expect_fails(fit_kde(1:3, kernal = "x"), "argument", "Did you mean `kernel`")
  expect_fails(fit_kde(1:3, weight = 1), "argument", "Did you mean `weights`")
  expect_fails(fit_kde(1:3, "js"), "choice", "Did you mean \"sj\"")
  expect_fails(fit_kde(1:3, kernel = "Epa"), "choice", "mean \"epanechnikov\"")
  expect_fails(fit_histogram(1:3, "sturgis"), "choice", "mean \"sturges\"")
  expect_fails(fit_ash(1:3, widht = 1), "argument", "Did you mean `width`")
  for (wild in list("zebra", "", NA_character_, 3, "{stop()}")) {
    error <- expect_fails(fit_kde(1:3, kernel = wild), "choice")
    expect_no_match(conditionMessage(error), "Did you mean")
  }
})
