note_on <- function(x) overview(list(x = x))$note

test_that("numbers and dates stored as text are found, with what spoils them", {
  expect_equal(note_on(c("1.5", "2", NA)), "numbers stored as text")
  expect_equal(
    note_on(c(1:9, "n/a", "n/a", "<5")),
    "numbers stored as text; not numbers: \"n/a\", \"<5\" (3 rows)"
  )
  expect_match(note_on(c("1,200", "$3.50", "4,5", "12%")), "^num.*\"1,200\"")
  expect_match(note_on(factor(c(1:30, "?"))), "not numbers: \"[?]\"")
  expect_match(note_on(c(1:5000, "oops")), "\"oops\" [(]1 row")
  expect_equal(note_on(c("2020-01-31", "1/2/2020")), "dates stored as text")
})

test_that("blanks and twin labels are found", {
  expect_equal(
    note_on(c("a", "b", "", "")), "likely missing-value code \"\" (2 rows)"
  )
  expect_match(note_on(c("Male", "male ", "Female")), "\"Male\", \"male \"$")
})

test_that("ordinary text and factors pass", {
  quiet <- list(
    state.name, factor(c(4, 6, 8)), factor(1:50), c("02134", "10001"),
    c("AA", "Aa", "mSv", "MSv"), c("None", "Some"), c("a", "b", "c", "1"),
    factor(c("1", "2", "3+"))
  )
  expect_equal(vapply(quiet, note_on, ""), character(length(quiet)))
})

test_that("text counts once in any encoding, and may be broken", {
  accented <- c("caf\u00e9", iconv("caf\u00e9", "UTF-8", "latin1"))
  expect_equal(overview(accented)$n_distinct, 1)
  o <- overview(list(x = c("caf\xe9", 1:3), y = addNA(factor(c(1:3, NA)))))
  expect_equal(o$n_distinct, c(4, 3))
  expect_output(print(o), "not numbers")
})
