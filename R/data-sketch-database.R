# Sketches of a table in a database. data-sketch-sql.R writes the queries.

#' @rdname sketch_sample
#' @param method For a table in a database: `"sql"` has the database compute
#'   the cells, and `"stream"` reads the rows a batch at a time. `"auto"` takes
#'   the quicker, which is to stream from SQLite and DuckDB only.
#' @export
sketch_sample.tbl_sql <- function(x, column, weights = NULL, ..., cells = NULL,
                                  weight_type = c("sampling", "frequency"),
                                  na.rm = FALSE,
                                  method = c("auto", "sql", "stream")) {
  check_no_dots(...)
  check_suggested(c("DBI", "dbplyr", "dplyr"))
  check_flag(na.rm, "na.rm")
  weight_type <- check_weight_type(weight_type)
  engine <- engine_of_table(x)
  method <- choose_method(method, engine)
  column <- check_sketched_columns(rlang::enquo(column), colnames(x))
  cells <- check_cells(cells, length(column))
  weights <- check_column(rlang::enquo(weights), "weights", colnames(x))
  if (is.null(weights)) weight_type <- NULL
  if (method == "stream" && is.null(engine$type_of)) {
    # Nothing is known of the types that its driver does not know too.
    return(stream_sketch(x, column, weights, cells, weight_type, na.rm))
  }
  source <- sql_source(x, column, weights)
  if (method == "stream" && source$plain) {
    return(stream_sketch(x, column, weights, cells, weight_type, na.rm))
  }
  query <- if (length(column) == 2) query_joint_sketches else query_sketches
  route <- if (method == "sql") query else stream_converted
  found <- route(source, cells, weight_type)
  if (!na.rm) caution_missing_sketched(found)
  if (length(source$groups) == 0) found[[1]] else found
}

#' Stream a source whose values or keys its driver would not give exactly
#' @returns A list of sketches, one for each group.
#' @noRd
stream_converted <- function(source, most, weight_type) {
  keys <- fetched_keys(source)
  sql <- sql_select(c(as_is(c(source$values, "w")), keys), source$sql)
  table <- with_database(dplyr::tbl(source$con, dbplyr::sql(sql)))
  table <- dplyr::group_by(table, !!!rlang::syms(names(keys)))
  weights <- if (source$weighted) "w"
  found <- stream_sketch(table, source$values, weights, most, weight_type, TRUE)
  relabel <- function(sketch) {
    if (is_joint_sketch(sketch)) {
      sketch$units <- source$units
      return(with_column_names(sketch, source$names))
    }
    sketch[c("name", "unit")] <- list(source$names, source$unit)
    sketch
  }
  if (is_sketch(found)) {
    return(list(relabel(found)))
  }
  name_groups(lapply(found, relabel), attr(found, "keys"), source)
}

#' @returns A list of sketches, one for each group.
#' @noRd
query_sketches <- function(source, most, weight_type) {
  parts <- query_cells(source, most, weight_type)
  sketches <- lapply(parts, function(rows) {
    about <- c(
      row_masses(rows, weight_type),
      list(name = source$names, unit = source$unit, weight_type = weight_type)
    )
    new_sketch(cells_from_rows(ordinary_rows(rows), most), about, most)
  })
  if (length(source$groups) == 0) {
    return(sketches)
  }
  name_groups(sketches, attr(parts, "firsts"), source)
}

# Another scan is worth it only for cells this many halvings narrower.
worthwhile_halvings <- 3

#' Ask for cells, and again for narrower ones while that would gain much
#' @returns A result of `split_cells()`.
#' @noRd
query_cells <- function(source, most, weight_type) {
  ranges <- query_ranges(source)
  largest <- max(0, ranges$largest)
  exponents <- shared_exponents(vapply(seq_len(nrow(ranges)), function(i) {
    wanted_exponent(ranges[i, ], most)
  }, 0))
  for (scan in 1:3) {
    allowed <- 4 * most * length(exponents)
    rows <- run_sql(source, cells_sql(source, exponents, largest, allowed))
    rows <- check_cell_rows(rows, source, weight_type)
    check_unchanged(rows, attr(ranges, "rows"), allowed)
    parts <- split_cells(rows, source)
    known <- lapply(parts, ordinary_rows)
    wanted <- vapply(known, wanted_exponent, 0, most)
    used <- vapply(known, function(cells) max(cells$e, -Inf), 0)
    if (!any(wanted <= used - worthwhile_halvings, na.rm = TRUE)) break
    exponents <- ifelse(is.finite(used), pmin(used, wanted, na.rm = TRUE), NA)
    exponents <- shared_exponents(exponents)
  }
  parts
}

#' @returns A data frame, as from `range_sql()`, in the order of the groups. Its
#'   attribute `rows` counts those that the table had at first.
#' @noRd
query_ranges <- function(source) {
  ranges <- run_sql(source, range_sql(source, careful = source$weighted))
  check_count(nrow(ranges), "the number of groups", 0, limits$groups)
  rows <- sum(ranges$n)
  if (!source$weighted) {
    ranges$largest <- pmax(abs(ranges$lo), abs(ranges$hi))
    if (!all(is.finite(ranges$largest))) {
      ranges <- run_sql(source, range_sql(source, careful = TRUE))
    }
  }
  check_magnitude(c(0, stats::na.omit(c(ranges$lo, ranges$hi))))
  structure(ranges[order(ranges$grp), ], rows = rows)
}

#' @param runs A data frame of runs of values: each one's `n`, `lo` and `hi`.
#' @returns The exponent of the narrowest cells that would not be too many, or
#'   `NA` if each run is one value.
#' @noRd
wanted_exponent <- function(runs, most) {
  if (!any(runs$lo < runs$hi, na.rm = TRUE)) {
    return(NA_real_)
  }
  cpp_narrowest_exponent(runs$hi - runs$lo, runs$n, most)
}

#' One width for all groups saves a join, so they share it if they nearly agree
#' @param wanted A double vector, with `NA` where any width would do.
#' @noRd
shared_exponents <- function(wanted) {
  if (all(is.na(wanted))) {
    return(rep(0, max(length(wanted), 1)))
  }
  widest <- max(wanted, na.rm = TRUE)
  if (all(wanted > widest - worthwhile_halvings, na.rm = TRUE)) wanted[] <- NA
  replace(wanted, is.na(wanted), widest)
}

#' @param rows A data frame: the answer to `cells_sql()`.
#' @returns It, with the columns that a table with no weights lacks.
#' @noRd
check_cell_rows <- function(rows, source, weight_type) {
  if (any(rows[["has_text"]] > 0)) {
    fail("type", c(
      "{.val {source$names}} or its weights hold text, which is not numbers.",
      i = "Convert it with {.fn dplyr::mutate}, or leave it out with a filter."
    ))
  }
  if (!source$weighted) {
    rows$m0 <- rows$squares <- rows$n
    rows$odd_weight <- rep(1, nrow(rows))
  }
  weights <- rows$odd_weight
  if (any(weights < 0 | weights == Inf, na.rm = TRUE)) {
    fail("weights", "{.arg weights} must be finite and not negative.")
  }
  check_sketch_weights(range(weights[which(weights > 0)], 1))
  fractional <- any(rows[["fraction"]] > 0, na.rm = TRUE)
  if (fractional && identical(weight_type, "frequency")) {
    fail("weights", "{.arg weights} must be whole numbers to be frequencies.")
  }
  rows
}

#' Refuse a scan that the range found before it does not suit
#' @param before,allowed Numbers: the rows that the table had, and the limit on
#'   the answer.
#' @noRd
check_unchanged <- function(rows, before, allowed) {
  usable <- rows[rows$odd_weight %in% 1, c("lo", "hi", "e")]
  spilt <- usable$lo != usable$hi & usable$hi - usable$lo > 2^usable$e
  spilt <- spilt | is.na(usable$lo) != is.na(usable$hi)
  used_up <- before > 0 && nrow(rows) == 0
  if (used_up || nrow(rows) >= allowed || any(spilt, na.rm = TRUE)) {
    fail_changed()
  }
}

fail_changed <- function() {
  fail(c("changed", "database"), c(
    "The table changed while it was being read.",
    i = "{.code method = \"stream\"} reads it only once.",
    i = "Or store it first, with {.fn dplyr::compute}."
  ))
}

#' @returns A list with a data frame for each group. Its attribute `firsts` has
#'   the first row of each.
#' @noRd
split_cells <- function(rows, source) {
  if (length(source$groups) == 0) {
    return(list(rows))
  }
  groups <- unname(split(seq_len(nrow(rows)), rows$grp))
  structure(
    lapply(groups, frame_rows, frame = rows[!names(rows) %in% source$groups]),
    firsts = rows[vapply(groups, `[`, 0L, 1), ]
  )
}

ordinary_rows <-
  function(rows) frame_rows(rows, is.finite(rows$lo) & rows$odd_weight %in% 1)

row_masses <- function(rows, weight_type) {
  weighed <- rows$odd_weight %in% 1
  mass <- function(chosen) {
    i <- which(weighed & chosen)
    c(
      rows = sum(rows$n[i]), weight = sum(rows$m0[i]),
      squared_weight = sum(rows$squares[i])
    )
  }
  absent <- mass(is.na(rows$lo))
  repeated <- identical(weight_type, "frequency")
  list(
    finite = mass(is.finite(rows$lo)), minus_infinity = mass(rows$lo == -Inf),
    plus_infinity = mass(rows$lo == Inf),
    n_missing = absent[[if (repeated) "weight" else "rows"]] +
      sum(rows$n[is.na(rows$odd_weight)])
  )
}

cells_from_rows <- function(rows, most) {
  none <- list(
    width = 0, lo = numeric(), hi = numeric(), rows = numeric(),
    moments = matrix(0, 8, 0)
  )
  if (nrow(rows) == 0) {
    return(none)
  }
  rows <- rows[order(rows$lo), ]
  cells <- list(
    width = if (all(rows$lo == rows$hi)) 0 else 2^max(rows$e),
    lo = rows$lo, hi = rows$hi, rows = rows$n,
    moments = unname(t(as.matrix(rows[paste0("m", 0:7)])))
  )
  run_core(cpp_merge_sketches, cells, none, most)
}
