sql_engines <- c("SQLite", "RPostgres", "RPostgreSQL", "DuckDB")

by_sql <- function(table, ...) {
  sketch_sample(table, ..., cells = 64, na.rm = TRUE, method = "sql")
}

for (engine in sql_engines) {
  test_that(paste(engine, "places the smallest values in cells of any width"), {
    set.seed(1)
    tiny <- c(1e-310, -1e-310, 5e-324, 0)
    for (spread in c(1e-200, 1, 100, 1e30, 1e290)) {
      data <- data.frame(x = c(tiny, runif(500, -1, 1) * spread), w = 1e-100)
      table <- local_table(engine, data)
      expect_same_data(by_sql(table, x), sketch_sample(data$x, 64))
      expect_equal(by_sql(table, x, w)$finite[["rows"]], 504)
    }
  })

  test_that(paste(engine, "gives each group cells of its own width"), {
    set.seed(2)
    keys <- c(0.3, 0.1 + 0.2, NA)
    data <- data.frame(g = keys, x = rnorm(900) * c(1, 1e-9, 1e9))
    data$x[1:3] <- c(Inf, NA, -Inf)
    table <- local_table(engine, data)
    found <- by_sql(dplyr::group_by(table, g), x)
    expect_identical(attr(found, "keys"), data.frame(g = keys))
    for (i in 1:3) {
      expected <- sketch_sample(data$x[seq(i, 900, 3)], 64, na.rm = TRUE)
      expect_same_data(found[[i]], expected)
      expect_lte(found[[i]]$width, 4 * expected$width)
    }
  })
}

test_that("a sketch is of one scan, though each scan has other rows", {
  for (con in list(local_sqlite(), local_duckdb(), local_postgres())) {
    rows <- copy_table(con, data.frame(i = 1:5000))
    drawn <- dplyr::mutate(rows, x = dbplyr::sql("ABS(RANDOM()) + 0 * i"))
    sketch <- by_sql(drawn, x)
    expect_equal(c(sketch$n, sum(sketch$rows)), c(5000, 5000))
    centres <- (floor(sketch$lo / sketch$width) + 0.5) * sketch$width
    means <- centres + sketch$width * sketch$moments[2, ] / sketch$rows
    slack <- 1e-9 * sketch$width
    expect_true(all(means >= sketch$lo - slack & means <= sketch$hi + slack))
  }
})

test_that("a table that changes after its range is read is right or refused", {
  skip_if_not_installed("testthat", "3.1.7")
  con <- local_sqlite()
  after <- function(change) {
    DBI::dbWriteTable(con, "rows", data.frame(x = 1:999 / 9), overwrite = TRUE)
    ranges <- query_ranges
    local_mocked_bindings(query_ranges = function(source) {
      on.exit(DBI::dbExecute(con, change))
      ranges(source)
    })
    by_sql(lazy_table(con, "rows"), x)
  }
  expect_same_data(
    after("INSERT INTO rows VALUES (-500), (NULL)"),
    sketch_sample(c(1:999 / 9, -500, NA), 64, na.rm = TRUE)
  )
  expect_fails(after("DELETE FROM rows"), "changed", "only once")
  expect_fails(after("UPDATE rows SET x = x * 1e6"), "changed", "only once")
})
