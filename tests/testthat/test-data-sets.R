test_that("the spine data have the lecture's figures", {
  grade <- spine$spondylolisthesis
  expect_equal(dim(spine), c(310, 7))
  expect_close(c(range(grade), sum(grade)), c(-11.06, 418.54, 8151.98), 0.006)
  fit <- fit_kde(grade, "nrd0", transform = "shifted_log")
  expect_close(
    sort(find_modes(fit$transformed)$location[1:2]), c(2.7, 3.9), 0.1
  )
})
