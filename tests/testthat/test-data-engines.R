# Every engine, by every route, gives the sketch of the same rows in memory.

# Too few cells to keep the values exactly, so that the moments are tested.
few <- 128

# sparklyr cannot open a table with a backtick or a lone quote in a name.
awkward <- "select a.b; -- {x} é"

hard_rows <- function(n = 3000) {
  set.seed(1)
  rows <- data.frame(
    x = c(NA, NaN, Inf, -Inf, -Inf, 1e-310, 0, rcauchy(n - 7)),
    w = c(rep(1, 7), NA, 0, runif(n - 9)),
    y = 1e9 + rnorm(n), k = c(NA, rpois(n - 1, 2)),
    day = as.Date("1969-06-01") + c(NA, sample(9000, n - 1, TRUE)),
    time = .POSIXct(c(NA, sample(4e8, n - 1) / 4 - 1e7), "UTC")
  )
  stats::setNames(rows, replace(names(rows), 3, awkward))
}
rows <- hard_rows()
in_memory <- function(x, ...) sketch_sample(x, few, ..., na.rm = TRUE)

test_each_route("odd values, weights and names", rows, function(table, sketch) {
  found <- cautioned(sketch(table, "x", "w", cells = few), "missing")
  expect_same_data(found, in_memory(rows$x, weights = rows$w))
  found <- sketch(
    table, awkward, "k",
    cells = few, weight_type = "frequency", na.rm = TRUE
  )
  expect_same_data(
    found,
    in_memory(rows[[awkward]], weights = rows$k, weight_type = "frequency")
  )
  expect_identical(found$name, awkward)
})

test_each_route("dates and times", rows, function(table, sketch) {
  for (column in c("day", "time")) {
    found <- sketch(table, column, cells = few, na.rm = TRUE)
    expect_same_data(found, in_memory(rows[[column]]))
    expect_s3_class(sample_summary(found)$mean, class(rows[[column]])[1])
  }
})

# Each pair of keys looks the same as text, or as a double.
twins <- function() {
  keys <- expand.grid(
    number = c(0.3, 0.1 + 0.2), word = c("a'; --", "A'; --", NA),
    hour = 0:1, id = 0:1, stringsAsFactors = FALSE
  )
  # One group, and those that differ from it in a single key.
  keys <- keys[c(1, 2, 3, 5, 7, 13), ]
  # Half past one, twice, as summer time ended.
  keys$hour <- .POSIXct(1729989000 + 3600 * keys$hour, "Europe/London")
  if (rlang::is_installed("bit64")) {
    keys$id <- bit64::as.integer64("9007199254740992") + keys$id
  }
  group <- rep(seq_len(nrow(keys)), 200)
  set.seed(2)
  cbind(keys[group, ], x = group + runif(length(group)) / 4^group)
}
keyed <- twins()

test_each_route("keys differ as values do", keyed, function(table, sketch) {
  grouped <- dplyr::group_by(table, number, word, hour, id)
  found <- sketch(grouped, "x", cells = few)
  wanted <- lapply(split(keyed$x, floor(keyed$x)), in_memory)
  expect_length(found, length(wanted))
  expect_identical(anyDuplicated(names(found)), 0L)
  group <- vapply(unname(found), function(one) floor(one$lo[1]), 0)
  for (i in seq_along(found)) expect_same_data(found[[i]], wanted[[group[i]]])
  keys <- attr(found, "keys")
  expect_identical(keys$number, keyed$number[group])
  expect_identical(keys$word, keyed$word[group])
  expect_identical(as.double(keys$hour), as.double(keyed$hour[group]))
  expect_identical(as.character(keys$id), as.character(keyed$id[group]))
})

# Types that drivers read badly. `#` stands for a number of seconds.
own_types <- list(
  DuckDB = c(
    "TIMESTAMPTZ '2024-03-01 00:00:0#+00'", "INTERVAL '# seconds'",
    "TIME '00:00:0#'", "CAST(# AS DECIMAL(9, 2))"
  ),
  RPostgres = c(
    "TIMESTAMP '2024-03-01 00:00:0#'", "INTERVAL '# seconds'",
    "TIME '00:00:0#'", "CAST(# AS NUMERIC)"
  ),
  Spark = c("TIMESTAMP_NTZ '2024-03-01 00:00:0#'", "INTERVAL '#' SECOND")
)
own_types$RPostgreSQL <- own_types$RPostgres

for (engine in names(own_types)) {
  test_that(paste0(engine, ": types of its own are numbers"), {
    con <- switch(engine,
      DuckDB = local_duckdb(),
      Spark = shared_spark(),
      local_postgres(engine)
    )
    types <- own_types[[engine]]
    columns <- paste0("v", seq_along(types))
    row <- paste("SELECT", toString(paste(types, "AS", columns)))
    rows <- vapply(c("1", "2", "7"), gsub, "", pattern = "#", x = row)
    table <- query_table(con, paste(rows, collapse = " UNION ALL "))
    starts <- c(as.double(as.POSIXct("2024-03-01", "UTC")), 0, 0, 0)
    for (i in seq_along(types)) {
      for (method in methods_of(engine)) {
        found <- sketch_sample(table, columns[i], method = method)
        expect_equal(found$lo - starts[i], c(1, 2, 7), info = types[i])
      }
    }
  })
}

test_that("Spark refuses to stream, rather than fetch all the rows", {
  con <- shared_spark()
  table <- query_table(con, "SELECT 1 AS x")
  expect_fails(sketch_sample(table, "x", method = "stream"), "database", "sql")
})
