expect_as_cut <- function(x, periods) {
  for (period in periods) {
    expect_equal(
      fit_histogram(x, period)$counts, as.vector(table(cut(x, period))),
      label = period
    )
  }
}

test_that("periods give the counts of cut()", {
  long <- c("days", "3 days", "2 weeks", "months", "5 months", "2 q", "year")
  expect_as_cut(as.Date("2021-02-10") + 0:800, long)
  start <- as.POSIXct("2024-03-01 00:37:11", tz = "Asia/Kolkata")
  expect_as_cut(start + 40000 * 0:900, c(long, "DSTdays"))
  expect_as_cut(start + 97 * 0:300, c("hour", "2 hours", "15 min", "90 secs"))
})

test_that("hours and days follow a clock that changes", {
  # The first of these is in the second 02:00 hour of that night.
  times <- as.POSIXct("2021-10-31 01:30", tz = "UTC") + 1800 * 0:4
  attr(times, "tzone") <- "Europe/Paris"
  expect_equal(fit_histogram(times, "hour")$counts, c(1, 2, 2))
  hours <- as.POSIXct("2021-03-27", tz = "Europe/Paris") + 3600 * 0:94
  expect_equal(fit_histogram(hours, "2 days")$counts, c(47, 48))
})

test_that("a width of months or years follows the calendar", {
  skip_if_not_installed("lubridate")
  days <- as.Date("2020-12-01") + 0:89
  by_width <- function(...) fit_histogram(days, width = lubridate::period(...))
  expect_equal(by_width(months = 1)$counts, c(31, 31, 28))
  expect_equal(by_width(years = 1)$counts, c(31, 59))
  expect_fails(by_width(months = 1, days = 2), "type", "no fixed length")
})

test_that("a period must suit the data", {
  days <- as.Date("2021-01-01") + 0:9
  expect_equal(fit_histogram(days, "2 Weeks")$rule, "2 weeks")
  for (period in c("hour", "0 days", "-1 days", "1.5 days", "", NA)) {
    expect_fails(fit_histogram(days, period), "choice")
  }
  expect_fails(fit_histogram(1:9, "day"), "choice")
  expect_fails(fit_histogram(days, "9999999 days"), "limit")
  expect_fails(fit_histogram(.POSIXct(0, "UTC"), "999999 weeks"), "limit")
  expect_fails(fit_histogram(days, "weeks", bins = 2), "argument", "combined")
  expect_fails(fit_histogram(.POSIXct(c(0, 1e9), "UTC"), "sec"), "limit")
})
