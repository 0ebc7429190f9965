# The SQL for a sketch. Users' names and values enter it only through dbplyr's
# quoting, and under aliases of our own from then on.

sql_dialect <- function(con) {
  if (inherits(con, "SQLiteConnection")) {
    "sqlite"
  } else if (inherits(con, c("spark_connection", "Spark SQL", "Hive"))) {
    "spark"
  } else {
    "standard"
  }
}

#' @param sql A character vector of SQL expressions.
#' @noRd
sql_double <- function(sql, dialect) {
  paste0(
    "CAST(", sql,
    if (dialect == "spark") " AS DOUBLE)" else " AS DOUBLE PRECISION)"
  )
}

#' @param columns A named character vector of SQL expressions.
#' @param from A string: a query.
#' @param by A character vector of the columns to group by.
#' @noRd
sql_select <- function(columns, from, where = NULL, by = NULL) {
  listed <- c(by, paste(columns, "AS", names(columns)))
  paste0(
    "SELECT ", toString(listed), "\nFROM (", from, ") AS q",
    if (!is.null(where)) paste("\nWHERE", where),
    if (length(by) > 0) paste("\nGROUP BY", toString(by))
  )
}

as_is <- function(names) stats::setNames(names, names)

#' @param table A lazy table.
#' @param column,weights Strings; `weights` may be `NULL`.
#' @returns A list of the connection `con`, its `dialect`, the column's `unit`,
#'   the `groups`' aliases, whether it is `weighted`, and `sql` for those with
#'   the value `x`, the weight `w` and whether either is `text`.
#' @noRd
sql_source <- function(table, column, weights) {
  con <- dbplyr::remote_con(table)
  source <- list(
    con = con, dialect = sql_dialect(con), weighted = !is.null(weights)
  )
  quoted <- function(names) {
    vapply(
      names,
      function(name) {
        as.character(dbplyr::escape(dbplyr::ident(name), con = con))
      }, "",
      USE.NAMES = FALSE
    )
  }
  rows <- as.character(dbplyr::sql_render(dplyr::ungroup(table)))
  used <- quoted(c(column, weights))
  # A row of NULLs has the columns' types, which no rows at all may not.
  empty <- paste0(
    "(SELECT ", used, " FROM (", rows, ") AS q LIMIT 0) AS c", seq_along(used)
  )
  types <- run_sql(source, paste("SELECT", toString(empty)))
  numbers <- unlist(
    Map(sql_number, used, types, c(column, weights), source$dialect)
  )
  groups <- quoted(dplyr::group_vars(table))
  names(groups) <- sprintf("g%d", seq_along(groups))
  # SQLite lets any column hold text, and would read it as 0.
  text <- paste0(
    "CASE WHEN ",
    paste0("TYPEOF(", used, ") IN ('text', 'blob')", collapse = " OR "),
    " THEN 1 ELSE 0 END"
  )
  columns <- c(
    groups,
    x = numbers[[1]],
    w = c(numbers[-1], sql_double("1", source$dialect))[[1]],
    is_text = if (source$dialect == "sqlite") text else "0"
  )
  c(
    source,
    list(
      unit = unit_of(types[[1]]), groups = names(groups),
      sql = sql_select(columns, rows)
    )
  )
}

#' @param type A vector of the class that the column has in R.
#' @noRd
sql_number <- function(sql, type, name, dialect) {
  if (is.character(type) || is.factor(type) || is.list(type)) {
    fail("type", c(
      "{.val {name}} must be numbers, dates or times, but it is text.",
      i = "Convert it with {.fn dplyr::mutate}."
    ))
  }
  if (dialect == "sqlite") {
    return(sql_double(sql, dialect))
  }
  spark <- dialect == "spark"
  epoch <- paste0("EXTRACT(EPOCH FROM ", sql, ")")
  sql_double(
    if (inherits(type, "Date")) {
      if (spark) {
        paste0("DATEDIFF(", sql, ", DATE '1970-01-01')")
      } else {
        paste(epoch, "/ 86400")
      }
    } else if (inherits(type, c("POSIXct", "difftime")) && !spark) {
      epoch
    } else if (is.logical(type)) {
      paste0("CAST(", sql, " AS INTEGER)")
    } else {
      sql
    },
    dialect
  )
}

sql_ordinary <- c(x = "ABS(x) <= 1e300", w = "w >= 1e-100 AND w <= 1e100")

sql_extent <- function(dialect) {
  c(
    n = sql_double("COUNT(*)", dialect), lo = "MIN(x)", hi = "MAX(x)",
    m0 = "SUM(w)"
  )
}

#' Count each kind of row. `odd` is 0 for an ordinary value and `odd_weight` 1
#' for an ordinary weight; any other, such as NULL or an infinity, stands for
#' itself.
#' @noRd
census_sql <- function(source) {
  weighed <- function(then, otherwise) {
    paste("CASE WHEN", sql_ordinary[["w"]], "THEN", then, otherwise, "END")
  }
  kinds <- c(
    as_is(c(source$groups, "x", "is_text")),
    w = weighed("w", "ELSE 0"),
    odd = paste("CASE WHEN", sql_ordinary[["x"]], "THEN 0 ELSE x END"),
    odd_weight = weighed("1", "WHEN w < 0 THEN -1 ELSE w")
  )
  kinds[c("odd", "odd_weight")] <- sql_double(
    kinds[c("odd", "odd_weight")], source$dialect
  )
  sums <- c(
    sql_extent(source$dialect),
    squares = "SUM(w * w)", text = "MAX(is_text)",
    fraction = "MAX(CASE WHEN w < 1e15 THEN w - FLOOR(w) ELSE 0 END)"
  )
  sql_select(
    sums, sql_select(kinds, source$sql),
    by = c(source$groups, "odd", "odd_weight")
  )
}

#' @param keys A data frame with a row for each group.
#' @param exponents A double vector: each group's cells are 2^exponent wide.
#' @param largest A number: the size of the largest value.
#' @noRd
cells_sql <- function(source, keys, exponents, largest) {
  e <- sql_exponent(source, keys, exponents)
  # Unlike a decimal literal, a power of two is exact in every engine.
  width <- paste0("POWER(", sql_double("2", source$dialect), ", ", e, ")")
  position <- paste("x /", width)
  far <- "0"
  if (largest >= 2^(min(exponents) + 52)) {
    # From 2^52 widths up each double is its own cell, and FLOOR() may overflow.
    near <- paste("CASE WHEN ABS(x) / 4503599627370496 <", width)
    position <- paste(near, "THEN", position, "ELSE 0 END")
    far <- paste(near, "THEN 0 ELSE x END")
  }
  placed <- c(
    as_is(c(source$groups, "x", "w")),
    cell = paste0("FLOOR(", position, ")"),
    far = far,
    t = paste0(position, " - FLOOR(", position, ") - 0.5"), e = e
  )
  terms <- c("t", paste0("POWER(t, ", 2:7, ")"))
  sums <- paste0("SUM(", if (source$weighted) "w * ", terms, ")")
  sums <- c(
    sql_extent(source$dialect), stats::setNames(sums, paste0("m", 1:7)),
    e = "MAX(e)"
  )
  usable <- sql_select(
    placed, source$sql, paste(sql_ordinary, collapse = " AND ")
  )
  sql_select(sums, usable, by = c(source$groups, "cell", if (far != "0") "far"))
}

#' A group that its literal fails to match gets the widest cells, which is safe
#' @noRd
sql_exponent <- function(source, keys, exponents) {
  narrower <- which(exponents < max(exponents))
  is_group <- function(i) {
    tests <- vapply(names(keys), function(name) {
      key <- keys[[name]][i]
      if (is.na(key)) {
        paste(name, "IS NULL")
      } else {
        paste(name, "=", dbplyr::escape(key, con = source$con))
      }
    }, "")
    paste("WHEN", paste(tests, collapse = " AND "), "THEN", exponents[i])
  }
  if (length(narrower) == 0) {
    return(paste0("(", max(exponents), ")"))
  }
  paste(
    "CASE", paste(vapply(narrower, is_group, ""), collapse = " "), "ELSE",
    max(exponents), "END"
  )
}
