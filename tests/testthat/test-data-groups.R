test_that("groups are those of split(), and missing keys make one too", {
  set.seed(1)
  keys <- list(sample(letters[1:3], 40, TRUE), sample(c(10, 2, 7), 40, TRUE))
  expect_equal(split_rows(keys, 40), split(1:40, keys, drop = TRUE))
  expect_equal(split_rows(keys[[2]]), split(1:40, keys[[2]]))
  expect_equal(
    split_rows(c("b", NA, "a", NA)), list(a = 3, b = 1, `(missing)` = c(2, 4))
  )
  expect_fails(split_rows(1:3, 4), "argument", "each of the 4")
})

test_that("groups whose labels clash stay apart", {
  crossed <- split_rows(list(c(1.5, 1), c(5, 5.5)), 2)
  expect_equal(unname(crossed), list(1, 2))
  expect_equal(anyDuplicated(names(crossed)), 0)
  expect_equal(unname(split_rows(c("(missing)", NA))), list(1, 2))
})
