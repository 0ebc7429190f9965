test_that("each lecture runs, with only the warning that it teaches", {
  skip_on_cran()
  scripts <- dir(
    system.file("lectures", package = "sandpile"),
    full.names = TRUE
  )
  expect_length(scripts, 5)
  pdf(NULL, 10, 7)
  on.exit(dev.off())
  output <- lapply(scripts, function(script) {
    evaluate_promise(source(script, new.env(), print.eval = TRUE))
  })
  expect_equal(lengths(lapply(output, `[[`, "warnings")), c(0, 0, 1, 0, 0))
  expect_match(output[[2]]$output, "0.03548571", fixed = TRUE)
  expect_match(output[[4]]$output, "0.394293", fixed = TRUE)
  expect_match(output[[5]]$output, "177 of 178", fixed = TRUE)
})
