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

test_that("keys that print alike are told apart by their values", {
  clocks_back <- as.POSIXct("2024-10-27 00:30", tz = "UTC") + c(0, 3600)
  attr(clocks_back, "tzone") <- "Europe/London"
  keys <- list(
    c(0.3, 0.1 + 0.2), c(1e16, 1e16 + 2), clocks_back,
    .POSIXct(c(0.25, 0.5), "UTC"), .Date(c(1, 1.5)), c(NaN, NA)
  )
  for (key in keys) {
    rows <- split_rows(key[c(2, 1, 2)])
    expect_setequal(rows, list(2L, c(1L, 3L)))
    expect_equal(anyDuplicated(names(rows)), 0)
  }
  expect_named(split_rows(keys[[1]]), c("0.3", "0.30000000000000004"))
  expect_named(
    split_rows(clocks_back), paste("2024-10-27 01:30:00", c("BST", "GMT"))
  )
  skip_if_not_installed("bit64")
  ids <- c("-5", "-1", "0", "12345678901234567", "12345678901234568")
  expect_equal(
    split_rows(bit64::as.integer64(c(NA, rev(ids)))),
    stats::setNames(as.list(6:1), c(ids, "(missing)"))
  )
})

test_that("equal keys with different bits are one group", {
  word <- "caf\u00e9"
  expect_length(split_rows(c(word, iconv(word, "UTF-8", "latin1"))), 1)
  expect_length(split_rows(c(0, -0)), 1)
})

test_that("many keys of any type split as split() does", {
  set.seed(1)
  numbers <- sample(3000, 1e4, TRUE)
  keys <- list(
    numbers, numbers / 8, paste0("k", numbers), numbers > 9, .Date(numbers),
    numbers + 1i, factor(numbers, 3001:1)
  )
  for (key in keys) expect_identical(split_rows(key), split(1:1e4, key))
})
