# All that differs between database engines. In a template, `#` stands for an
# expression. An engine gives only what differs from standard SQL.

standard_engine <- list(
  name = "this database",
  # The quicker way to a sketch: "sql", or "stream" where rows are cheap to get.
  method = "sql",
  # How rows come a batch at a time: "result", "cursor", "spool" or "none".
  fetcher = "result",
  ask = function(con, sql) DBI::dbGetQuery(con, sql),
  double = "DOUBLE PRECISION", text = "VARCHAR(64)",
  # Are `#1` and `#2` equal, or both NULL?
  same = "(#1 = #2 OR (#1 IS NULL AND #2 IS NULL))",
  has_limit = FALSE,
  # A test for text, if any column may hold it.
  is_text = NULL,
  # A function that gives its second argument where its first is NaN, if the
  # engine would count NaN as a value.
  unless_nan = NULL,
  # What makes a subquery work out each value once, however often it is used.
  fence = NULL, fences_source = FALSE,
  # What a plan says of rows on other servers, whose sums a fence would stop.
  remote_plan = NULL,
  # The name of a type, and patterns for those whose class in R says too little.
  type_of = NULL, types = character(),
  # Each kind of column as a number: days for a date, seconds for the others.
  # A `time` is an instant, a `clock` one with no zone, a `span` a duration.
  numbers = list(flag = "CAST(# AS INTEGER)")
)

#' DuckDB's dates and times may be infinite, which its functions make NULL
#' @param template A string: the number, where it is finite.
#' @noRd
duckdb_instant <- function(template) {
  paste(
    "CASE WHEN ISFINITE(#) THEN", template,
    "WHEN # = 'infinity' THEN CAST('inf' AS DOUBLE)",
    "WHEN # = '-infinity' THEN CAST('-inf' AS DOUBLE) END"
  )
}

spark_seconds <- function(template) {
  paste0(
    "CAST(CAST(", template, " AS INTERVAL DAY TO SECOND) AS DECIMAL(38, 6))"
  )
}

spark_engine <- list(
  name = "Spark", double = "DOUBLE", text = "STRING", same = "#1 <=> #2",
  has_limit = TRUE, unless_nan = "nanvl", type_of = "TYPEOF(#)",
  types = c(
    clock = "^timestamp_ntz$", span = "^interval (day|hour|minute|second)",
    months = "^interval (year|month)", long = "^bigint$", decimal = "^decimal"
  ),
  numbers = list(
    flag = "CAST(# AS INTEGER)", date = "DATEDIFF(#, DATE '1970-01-01')",
    time = "#", span = spark_seconds("#"),
    clock = spark_seconds("# - TIMESTAMP_NTZ '1970-01-01 00:00:00'")
  )
)

# sparklyr's method for DBI misreads a quotation mark within a column's name.
ask_sparklyr <- function(con, sql) {
  answer <- sparklyr::invoke(sparklyr::spark_session(con), "sql", sql)
  as.data.frame(sparklyr::sdf_collect(answer))
}

# Each is found by the `classes` of its connections.
database_engines <- list(
  list(
    name = "SQLite", classes = "SQLiteConnection", method = "stream",
    same = "#1 IS #2", has_limit = TRUE, fence = "LIMIT -1 OFFSET 0",
    # It would draw a random number anew for each use.
    fences_source = TRUE,
    is_text = "TYPEOF(#) IN ('text', 'blob')",
    numbers = list(flag = "#", date = "#", time = "#", span = "#")
  ),
  list(
    name = "DuckDB", classes = "duckdb_connection",
    method = "stream", fetcher = "spool",
    same = "#1 IS NOT DISTINCT FROM #2", has_limit = TRUE,
    type_of = "TYPEOF(#)",
    types = c(long = "^U?(BIG|HUGE)INT$", decimal = "^DECIMAL"),
    # Unlike EXTRACT(), EPOCH_US() needs no extension for time zones.
    numbers = list(
      flag = "CAST(# AS INTEGER)",
      date = duckdb_instant("# - DATE '1970-01-01'"),
      time = duckdb_instant("EPOCH_US(#) / 1e6"), span = "EPOCH_US(#) / 1e6"
    )
  ),
  list(
    name = "PostgreSQL", classes = c("PqConnection", "PostgreSQLConnection"),
    fetcher = "cursor", text = "TEXT", has_limit = TRUE,
    # Unlike IS NOT DISTINCT FROM, this can be joined by hashing.
    same = "ARRAY[#1] = ARRAY[#2]",
    fence = "OFFSET 0", remote_plan = "(Foreign|Custom) Scan",
    type_of = "CAST(PG_TYPEOF(#) AS TEXT)",
    types = c(
      span = "^(interval|time without time zone)$", long = "^bigint$",
      decimal = "^numeric$"
    ),
    numbers = list(
      flag = "CAST(# AS INTEGER)", date = "DATE_PART('epoch', #) / 86400",
      time = "DATE_PART('epoch', #)", span = "DATE_PART('epoch', #)"
    )
  ),
  c(spark_engine, list(
    classes = "spark_connection", fetcher = "none", ask = ask_sparklyr
  )),
  c(spark_engine, list(classes = c("Spark SQL", "Hive")))
)

#' @param con A connection to a database.
#' @returns A list with the fields of `standard_engine`.
#' @noRd
engine_of <- function(con) {
  # Redshift's connections extend PostgreSQL's, but its SQL does not.
  known <- if (!inherits(con, "RedshiftConnection")) {
    Find(function(engine) inherits(con, engine$classes), database_engines)
  }
  override(standard_engine, known)
}

#' @param table A lazy table, in a database or not.
#' @noRd
engine_of_table <- function(table) {
  engine_of(if (inherits(table, "tbl_sql")) dbplyr::remote_con(table))
}

#' @param method What the user gave.
#' @returns `"sql"` or `"stream"`.
#' @noRd
choose_method <- function(method, engine) {
  method <- check_choice(method, "method", c("auto", "sql", "stream"))
  if (method == "auto") engine$method else method
}
