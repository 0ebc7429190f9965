printed <- function(x, width = 80, utf8 = FALSE, ...) {
  settings <- list(width = width, cli.unicode = utf8)
  with_options(settings, capture.output(print(x, ...)))
}

visits <- function() {
  data.frame(
    score = c(midterm, -1, -1, 999), day = as.Date("2020-01-01") + 7 * 1:38,
    time = as.POSIXct("2024-03-01 00:30", tz = "Asia/Tokyo") + 3600 * 1:38,
    wait = as.difftime(1:38, units = "mins"), done = 1:38 > 9,
    arm = rep(c("control", "treated"), 19)
  )
}

test_that("each row prints in its own format", {
  expect_snapshot(writeLines(printed(overview(visits()))))
  expect_snapshot(writeLines(printed(overview(visits()[c(1, 6)], "arm"))))
})

test_that("times of day print as on a clock", {
  skip_if_not_installed("hms")
  o <- overview(list(at = hms::hms(c(-600, 3600, 3601, 90010))))
  expect_match(
    printed(o, 120), "-00:10:00 +01:00:00.5 +25:00:10",
    all = FALSE
  )
})

test_that("it fits any console, in ASCII where it must", {
  d <- visits()
  names(d)[1] <- strrep("long name ", 12)
  for (width in c(40, 60, 80, 120, 200)) {
    for (o in list(overview(d), overview(d, "arm"))) {
      lines <- printed(o, width)
      expect_lte(max(nchar(lines)), width)
      expect_false(any(grepl("[^ -~]", lines)))
    }
  }
  expect_match(printed(overview(mtcars), n = 2), "^9 more rows", all = FALSE)
})

test_that("a histogram's bars are in proportion, and flat for flat data", {
  skip_if_not(l10n_info()[["UTF-8"]])
  bars <- function(x) {
    line <- printed(overview(list(x = x)), utf8 = TRUE)[3]
    pmax(utf8ToInt(sub("^[ -~]*", "", line)) - 0x2580, 0)
  }
  expect_equal(bars(rep(c(1:3, 5), c(8, 4, 1, 2))), c(8, 4, 1, 0, 2))
  expect_equal(bars(c(18:90, 999)), rep(8, 10))
})

test_that("rows keep their formats and histograms however they are picked", {
  o <- overview(visits())
  whole <- printed(o, 200)
  squeezed <- function(lines) gsub(" +", " ", lines)
  day <- squeezed(grep("^day", whole, value = TRUE))
  for (some in list(o[2:1, ], subset(o, type == "date"), head(o, 2))) {
    expect_true(day %in% squeezed(printed(some, 200)))
  }
  expect_match(printed(o[c("column", "min")]), "2020-01-08", all = FALSE)
  expect_match(printed(o["n"]), "38", all = FALSE)
  expect_identical(o[, "n"], rep(38, 6))
  expect_length(printed(o[0, ]), 1)
  expect_identical(class(as.data.frame(o)), "data.frame")
  # A row from elsewhere borrows no histogram.
  both <- rbind(overview(list(x = 1:20)), overview(list(x = 1:30)))
  expect_equal(grepl("#", printed(both)[3:4]), c(TRUE, FALSE))
})
