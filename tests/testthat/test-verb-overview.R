mixed_columns <- function(n = 40) {
  set.seed(1)
  d <- data.frame(
    number = c(NA, NaN, Inf, -Inf, -0, 0, z(n - 6)), count = rpois(n, 3),
    flag = seq_len(n) > 30, day = as.Date("2020-01-01") + 7 * seq_len(n),
    time = as.POSIXct("2024-03-01", tz = "Asia/Tokyo") + 3600 * seq_len(n),
    wait = as.difftime(seq_len(n), units = "mins"),
    level = factor(rep_len(c("a", "b", NA), n), c("a", "b", "c")),
    text = rep_len(c("x", "y", "z", NA), n), none = NA, same = 7, complex = 1i
  )
  d$list <- c(list(NULL), as.list(2:n))
  d$matrix <- matrix(seq_len(2 * n), n)
  d$frame <- data.frame(a = seq_len(n), b = 1)
  d$strange <- structure(seq_len(n), class = "strange")
  d
}

test_that("the figures are base R's, small or large, with few values or many", {
  set.seed(1)
  for (n in c(1, 2, 31, 70000)) {
    d <- data.frame(
      a = rnorm(n), b = rpois(n, 3), c = round(rlnorm(n), 2),
      d = sample(c(NA, -Inf, Inf, 1:3, 0, -0), n, TRUE, c(1:6, 1, 1)),
      e = c(1.7e308, 1.6e308, 5e-324)[sample(3, n, TRUE)]
    )
    o <- overview(d)
    each <- function(f) unname(vapply(d, function(x) f(x[!is.na(x)]), 0))
    expect_equal(o$n, each(length))
    expect_equal(o$n_missing, n - o$n)
    expect_equal(o$n_distinct, each(function(x) length(unique(x))))
    expect_identical(o$min, each(min))
    expect_identical(o$max, each(max))
    expect_equal(o$median, each(median))
  }
})

test_that("no column stops it", {
  o <- expect_silent(overview(mixed_columns()))
  expect_named(o, c(
    "column", "type", "n", "n_missing", "n_distinct", "step", "min", "median",
    "max", "modes", "note"
  ))
  expect_equal(o$type, c(
    "numeric", "integer", "logical", "date", "datetime", "duration", "factor",
    "text", "logical", "numeric", "complex", "list", "matrix", "table",
    "strange"
  ))
  expect_equal(o$n_missing, c(2, rep(0, 5), 13, 10, 40, 0, 0, 1, 0, 0, 0))
  expect_equal(o$n_distinct[7:11], c(2, 3, 0, 1, NA))
  expect_equal(o$step[1:6], c(NA, 1, NA, 7, 3600, 1))
  expect_equal(o$note[1:10], c(
    "2 infinite values", rep("", 7), "all missing", "constant"
  ))
  expect_match(o$note[11:15], "^not read")
  expect_match(overview(mixed_columns()[0, 1:14])$note, "^no rows")
  expect_equal(dim(overview(iris[0])), c(0, 11))
})

test_that("other packages' classes are read, or say why not", {
  skip_if_not_installed("bit64")
  skip_if_not_installed("survival")
  ids <- bit64::as.integer64("9007199254740993") + c(0:9, NA, 0)
  o <- overview(list(ids = ids, time = survival::Surv(1:12, rep(0:1, 6))))
  expect_equal(o$n_distinct, c(10, NA))
  expect_match(o$note[1], "2^53", fixed = TRUE)
  expect_match(o$note[2], "censored")
})

test_that("matrices, lists, vectors and odd names are tables too", {
  expect_equal(overview(as.matrix(cars))$median, c(15, 36))
  expect_equal(overview(matrix(1:6, 3))$column, c("V1", "V2"))
  expect_equal(overview(midterm)$column, "midterm")
  odd <- stats::setNames(list(1:3, 4:6, 7:9), c("{a}", "{a}", NA))
  expect_equal(overview(odd)$column, c("{a}", "{a}", "V3"))
  expect_fails(overview(), "argument")
  expect_fails(overview(mean), "argument")
  expect_fails(overview(list(1:2, 1:3)), "argument", "one length")
  expect_fails(overview(Titanic), "type")
  expect_fails(overview(sketch_sample(1:9)), "sketch")
  expect_fails(overview(iris, by = 1:3), "argument")
  expect_fails(overview(cars, bye = 1), "argument")
  wide <- as.data.frame(matrix(0, 1001, 1000))
  expect_fails(overview(wide, 1:1001), "limit")
})

test_that("each group's row is that of its own rows", {
  d <- mixed_columns(90)[1:13]
  key <- rep(as.Date(c("2020-01-02", NA, "2020-01-01")), 30)
  o <- overview(d, by = key)
  expect_equal(o$key, rep(key[c(3, 1, 2)], 13))
  for (i in 1:3) {
    expect_equal(
      as.list(as.data.frame(o[o$key %in% key[i], -1])),
      as.list(as.data.frame(overview(d[key %in% key[i], ])))
    )
  }
  clash <- overview(data.frame(type = c("a", "b"), x = 1:2), "type")
  expect_equal(names(clash)[1:3], c("by_type", "column", "type"))
  expect_equal(nrow(overview(data.frame(g = "a", x = 1)[0, ], "g")), 0)
})

test_that("a grouped data frame brings its groups", {
  skip_if_not_installed("dplyr")
  grouped <- overview(dplyr::group_by(mtcars, cyl, am))
  expect_equal(
    as.data.frame(grouped), as.data.frame(overview(mtcars, c("cyl", "am")))
  )
  expect_equal(grouped$n[1:6], as.vector(table(mtcars$cyl, mtcars$am)))
})

test_that("modes are those that a statistician would count", {
  expect_equal(overview(faithful)$modes, c(2, 2))
  set.seed(1)
  for (n in c(100, 1000, 1e5)) {
    d <- data.frame(
      rnorm(n), rlnorm(n, 0, 2), rcauchy(n), runif(n), rpois(n, 4),
      round(rnorm(n), 1), c(rep(-999, n / 10), rnorm(0.9 * n)),
      rnorm(n, c(0, 5)), rnorm(n, 6 * sample(3, n, TRUE))
    )
    expect_equal(overview(d)$modes, c(rep(1, 7), 2, 3))
  }
  expect_equal(overview(list(1:38, 1:38 %/% 2))$modes, c(1, 1))
  expect_equal(overview(c(z(50), 8 + z(50)))$modes, 2)
  expect_equal(overview(list(1:9, c(1:3, 1:3, 1:3)))$modes, c(NA_real_, NA))
})

test_that("the result depends on neither threads nor the order of the rows", {
  set.seed(1)
  d <- data.frame(x = c(rlnorm(7e4), rep(0, 1e4)), g = 1:4)
  with_threads <- function(threads, d) {
    with_options(list(sandpile.threads = threads), overview(d, "g"))
  }
  expect_identical(with_threads(1, d), with_threads(3, d[sample(8e4), ]))
})
