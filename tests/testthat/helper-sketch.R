# Two sketches, perhaps of different widths, describe the same data.
expect_same_data <- function(actual, expected) {
  fields <- c("n", "n_missing", "finite", "minus_infinity", "plus_infinity")
  expect_equal(unclass(actual)[fields], unclass(expected)[fields])
  width <- max(actual$width, expected$width)
  none <- list(
    width = width, lo = numeric(), hi = numeric(), rows = numeric(),
    moments = numeric()
  )
  widened <- function(sketch) run_core(cpp_merge_sketches, sketch, none, 2^20)
  expect_equal(widened(actual), widened(expected), tolerance = 1e-9)
}

# The servers are those of tools/postgres.sh.
postgres_ports <- function() {
  skip_if_not_installed("RPostgreSQL")
  skip_if_not_installed("dbplyr")
  ports <- scan(text = Sys.getenv("SANDPILE_POSTGRES_PORTS"), quiet = TRUE)
  skip_if(length(ports) != 3, "No PostgreSQL servers were started")
  ports
}

connect_postgres <- function(port) {
  force(port)
  con <- DBI::dbConnect(
    RPostgreSQL::PostgreSQL(),
    host = "127.0.0.1", port = port,
    user = "postgres", dbname = "postgres"
  )
  DBI::dbExecute(con, "SET client_min_messages = error; SET timezone = 'UTC';
    DROP SCHEMA IF EXISTS trial CASCADE; CREATE SCHEMA trial;
    SET search_path = trial")
  con
}

lazy_table <- function(con, name) suppressWarnings(dplyr::tbl(con, name))

# The queries that `code` sends, with the number of rows that each returned.
queries_of <- function(code) {
  log <- list()
  record <- function(sql, rows) {
    log[[length(log) + 1]] <<- list(sql = sql, rows = rows)
  }
  suppressMessages(trace(
    "run_sql",
    exit = bquote(.(record)(sql, NROW(returnValue()))),
    print = FALSE, where = asNamespace("sandpile")
  ))
  on.exit(suppressMessages(untrace("run_sql", where = asNamespace("sandpile"))))
  force(code)
  log
}
