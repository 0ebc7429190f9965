note_on <- function(x) overview(list(x = x))$note

test_that("missing-value codes are named, with their rows", {
  expect_equal(
    note_on(c(midterm, -1, -1, 999)),
    "likely missing-value codes -1 (2 rows), 999 (1 row)"
  )
  set.seed(1)
  ages <- sample(18:90, 500, TRUE)
  scale <- sample(5, 200, TRUE)
  days <- as.Date("2020-01-01") + ages
  cases <- list(
    `-1` = c(midterm, -1), `-1` = c(scale, -1), `-1` = c(rexp(300), -1),
    `-1` = c(rpois(900, 4), rep(-1, 50)),
    `-1` = c(rgeom(900, 0.3), rep(-1, 20)),
    `-9` = c(ages, -9), `-99` = c(z(200), -99), `9` = c(scale, 9, 9, 9),
    `99` = c(ages, rep(99, 60)), `9999` = c(rlnorm(300, 6), 9999),
    `-999.9` = c(round(20 * z(99), 1), -999.9), `32767` = c(ages, 32767),
    `999` = c(rlnorm(300, 7), rep(999, 30)), `-999` = c(rep(-999, 900), z(99)),
    `0` = c(round(72 + 12 * z(700)), rep(0, 35)),
    `1900-01-01` = c(days, as.Date("1900-01-01")),
    `1970-01-01` = .POSIXct(c(0, 1.7e9 + 1e5 * ages), "UTC")
  )
  for (i in seq_along(cases)) {
    expected <- paste0("^likely missing-value code ", names(cases)[i], " [(]")
    expect_match(note_on(cases[[i]]), paste0(expected, "[^;]*$"))
  }
  expect_match(note_on(c(scale, rep(97:99, 4))), "97 .* 98 .* 99 ")
  expect_match(note_on(c(scale, rep(-3:-1, 10))), "-3 .* -2 .* -1 ")
  expect_match(note_on(c(ages, -999, -1, -1)), "-999 .* -1 ")
})

test_that("values that are only spelt like codes pass", {
  quiet <- list(
    -1:20, rep(-1:1, 30), rep(c(-1, 1), 30), 0:99, 1:999, rep(1:9, 20),
    rep(c(1, 3, 9), 10), rep(c(0, 10, 20, 40), 10), seq(-1, 1, 0.01),
    round(3 * z(500)), round(8 + 3 * z(500)), round(80 + 6.2 * z(500)),
    c(-5, -2, -1, -1, -1, rep(1:40, pmin(2:41, 20))),
    seq(as.Date("1970-01-01"), by = "year", length.out = 30)
  )
  expect_equal(vapply(quiet, note_on, ""), character(length(quiet)))
})

test_that("a code is judged in the whole column, and counted in each group", {
  o <- overview(c(-1, 5, 7, 12, 10:60, rep(-1, 9)), by = rep(1:2, c(4, 60)))
  expect_match(o$note, "code -1")
  expect_equal(sub(".*[(]", "", o$note), c("1 row)", "9 rows)"))
})

test_that("point masses are found at zero, at a cap and within", {
  set.seed(1)
  expect_equal(note_on(c(rep(0, 950), 100 + z(50))), "point mass at 0 (95%)")
  expect_equal(note_on(c(rep(0, 30), rexp(70))), "point mass at 0 (30%)")
  expect_equal(note_on(pmin(z(1000), 1.28)), "point mass at 1.28 (10%)")
  expect_match(note_on(c(round(40 + 9 * z(700)), rep(40, 300))), "mass at 40 ")
  expect_match(note_on(c(rep(0, 500), rpois(500, 3))), "mass at 0 ")
  expect_equal(note_on(qnbinom(ppoints(2000), 0.2, mu = 5)), "")
  expect_equal(note_on(rep(1:10, c(300, rep(20, 8), 100))), "")
})

test_that("a small group has the column's point mass", {
  x <- c(rep(0, 30), qexp(ppoints(170)))
  o <- overview(x, by = seq_along(x) %in% 28:37)
  expect_equal(o$note, c("point mass at 0 (14%)", "point mass at 0 (30%)"))
})

test_that("heaping is told from rounding", {
  ages <- 45 + 12 * z(1000)
  heaped <- c(round(ages), 5 * round(ages / 5))
  expect_match(note_on(heaped), "^heaping every 5 [(]50% of rows[)]$")
  expect_equal(note_on(5 * round(ages / 5)), "")
  expect_equal(note_on(round(2.54 * round(ages))), "")
})

test_that("the textbooks' outliers are strays", {
  skip_if_not_installed("MASS")
  expect_equal(note_on(spine$spondylolisthesis), "1 far stray at 418.5")
  expect_equal(note_on(MASS::newcomb), "2 far strays at -44, -2")
})

test_that("strays are far for the tail that they end", {
  expect_equal(note_on(c(z(99), 1e4)), "1 far stray at 10000")
  expect_equal(note_on(c(-50, z(500), 70, 70)), "3 far strays at 70, -50")
  expect_equal(note_on(c(170 + 9 * z(200), 1.7)), "1 far stray at 1.7")
  expect_equal(note_on(c(1:9, 500)), "1 far stray at 500")
  expect_equal(note_on(c(qexp(ppoints(500)), 60)), "1 far stray at 60")
  expect_equal(note_on(c(exp(z(500)), 60)), "")
  expect_equal(note_on(c(z(900), 100 + z(100))), "")
  expect_equal(note_on(c(z(300), rep(20, 100), 21)), "point mass at 20 (25%)")
  for (x in list(rivers, islands, state.area)) expect_equal(note_on(x), "")
})

test_that("clean columns seldom have a note", {
  set.seed(1)
  samplers <- list(
    rnorm, runif, rexp, rcauchy, function(n) rlnorm(n, 0, 2),
    function(n) rt(n, 3), function(n) rpois(n, 0.5), function(n) rpois(n, 80),
    function(n) rnbinom(n, 0.5, mu = 5), function(n) round(rnorm(n, 20, 8)),
    function(n) round(rlnorm(n, 3), 2), function(n) sample(5, n, TRUE)
  )
  notes <- unlist(lapply(samplers, function(sampler) {
    overview(replicate(20, sampler(300), FALSE))$note
  }))
  expect_lte(mean(notes != ""), 0.02)
  for (d in list(iris, mtcars, faithful, airquality, quakes, USArrests)) {
    expect_equal(overview(d)$note, character(ncol(d)))
  }
})
