test_that("codes and impossible values become missing, and are counted", {
  x <- c(34, -1, 51, 430, 28, NA, -999, -1)
  screened <- screen_sample(x, c(-1, -999), valid = c(0, 120))
  expect_identical(screened[], c(34, NA, 51, NA, 28, NA, NA, NA))
  expect_identical(screened * 2, screened[] * 2)
  expect_equal(
    unname(unlist(as.data.frame(screened)[2:7])), c(8, 3, 1, 2, 1, 1)
  )
  expect_identical(data.frame(age = screened)$age, screened[])
  expect_identical(fit_kde(screened, na.rm = TRUE)$n_missing, 5)
  expect_snapshot(screened)
  expect_true("code -999" %in% trimws(drawn_text(drawing(plot(screened)))))
})

test_that("text, dates and rules can be screened", {
  expect_identical(
    screen_sample(c("1", "", "n/a", "-1"), c("", "n/a", -1))[], c(1, NA, NA, NA)
  )
  expect_fails(screen_sample(c("1", "2,5")), "type")
  days <- as.Date(c("1900-01-01", "2020-03-01"))
  expect_identical(screen_sample(days, days[1])[], replace(days, 1, NA))
  expect_identical(
    screen_sample(1:3, valid = function(x) x != 2)[], c(1L, NA, 3L)
  )
  expect_fails(screen_sample(1:3, valid = 2:1), "argument")
})

test_that("groups that lose clearly different shares draw a warning", {
  groups <- rep(c("{a}", "b"), each = 100)
  losing <- function(a, b) replace(1:200, c(seq_len(a), 100 + seq_len(b)), -1)
  expect_cautions(
    screen_sample(losing(40, 5), -1, by = groups), "uneven_loss", "[{]a[}].*40%"
  )
  expect_silent(screen_sample(losing(12, 6), -1, by = groups))
  weighted <- screen_sample(
    c(1, -1), -1,
    weights = c(9, 1), weight_type = "frequency"
  )
  expect_equal(as.data.frame(weighted)$share_lost, 0.1)
})

test_that("a code in text is matched by its number, however it is spelt", {
  text <- c("1.5", "-99.0", " 100000", "-9.5", "n/a", "2")
  kept <- c(1.5, NA, NA, NA, NA, 2)
  codes <- c(-99, 1e5, -9.5)
  expect_equal(as.double(screen_sample(text, c(codes, "n/a"))), kept)
  screened <- with_options(list(OutDec = ","), screen_sample(text[-5], codes))
  expect_equal(as.double(screened), kept[-5])
  expect_equal(as.double(screen_sample(factor(text[-5]), codes)), kept[-5])
})
