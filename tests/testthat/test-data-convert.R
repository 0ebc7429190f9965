tokyo <- as.POSIXct("2024-03-01 00:30", tz = "Asia/Tokyo") + 3600 * 0:47

test_that("amounts are converted to the data's unit, in every argument", {
  skip_if_not_installed("units")
  km <- function(x) units::set_units(x, "km")
  metres <- c(200, 800, 1500, 3000)
  x <- units::set_units(metres, "m")
  expect_equal(pdens(km(1), fit_ecdf(x)), 0.5)
  expect_equal(
    fit_kde(x, km(0.3), bounds = km(c(0, 4)), from = km(0.1), to = km(2))$y,
    fit_kde(metres, 300, bounds = c(0, 4000), from = 100, to = 2000)$y
  )
  expect_equal(fit_histogram(x, km(0:3))$counts, c(2, 1, 1))
  expect_equal(fit_histogram(x, width = km(2), origin = km(0))$counts, c(3, 1))
  expect_equal(sum(is.na(screen_sample(x, km(3), km(c(0.5, 9))))), 2)
  joint <- fit_kde(data.frame(a = x, b = c(1, 3, 2, 5)), list(km(0.3), 1))
  expect_equal(
    ddens(data.frame(a = km(1), b = 2), joint), ddens(c(1000, 2), joint)
  )
  expect_equal(pdens(km(1), marginal(joint, "a")), pdens(1000, fit_kde(x, 300)))
  expect_output(print(fit_kde(x)), "from 200 m to 3,000 m")
  expect_fails(pdens(units::set_units(1, "kg"), fit_ecdf(x)), "type", "kg")
  expect_fails(pdens(Sys.Date(), fit_ecdf(x)), "type", "dates")

  hours <- units::set_units(1:4, "h")
  expect_equal(pdens(as.difftime(150, units = "mins"), fit_ecdf(hours)), 0.5)
  warm <- units::set_units(c(10, 20, 30), "degC")
  expect_equal(pdens(units::set_units(295, "K"), fit_ecdf(warm)), 2 / 3)
  expect_equal(fit_kde(warm, units::set_units(5, "K"))$bw, 5)
})

test_that("a period or a duration is a width", {
  skip_if_not_installed("lubridate")
  days <- as.Date("2024-01-01") + 0:27
  for (week in list(lubridate::weeks(1), lubridate::dweeks(1))) {
    expect_equal(fit_histogram(days, width = week)$width, 7)
    expect_equal(fit_kde(days, week)$bw, 7)
  }
  expect_fails(fit_kde(1:9, lubridate::weeks(1)), "argument", "plain numbers")
  expect_fails(fit_kde(days, days[1]), "argument", "a length")
})

test_that("a selection made in one unit serves in another", {
  minutes <- as.difftime(faithful$waiting, units = "mins")
  seconds <- as.difftime(60 * faithful$waiting, units = "secs")
  expect_equal(
    fit_kde(seconds, select_bandwidth(minutes))$bw, 60 * fit_kde(minutes)$bw
  )
  expect_equal(
    fit_histogram(seconds, select_bins(minutes))$counts,
    fit_histogram(minutes)$counts
  )
  chosen <- select_bandwidth(data.frame(t = minutes, e = faithful$eruptions))
  fit <- fit_kde(data.frame(e = faithful$eruptions, t = seconds), chosen, n = 2)
  expect_equal(fit$H, chosen$H[2:1, 2:1] * c(1, 60, 60, 3600))
})

test_that("a date is midnight where the data are", {
  first <- as.Date("2024-03-01")
  expect_equal(pdens(first + c(1, NA, Inf), fit_ecdf(tokyo)), c(0.5, NA, 1))
  expect_equal(fit_histogram(tokyo, first + 0:2)$counts, c(24, 24))
  expect_equal(pdens(tokyo[24:25], fit_ecdf(first + 0:1)), c(0.5, 1))
  # Summer time took an hour from the first day, and midnight from the second.
  london <- list(class = c("POSIXct", "POSIXt"), tzone = "Europe/London")
  expect_equal(diff(as_positions(first + 30:31, "q", london)), 23 * 3600)
  brazil <- replace(london, "tzone", "America/Sao_Paulo")
  start <- as_positions(as.Date("2018-11-04"), "q", brazil)
  expect_equal(format(with_unit(start, brazil)), "2018-11-04 01:00:00")
})
