# Sketches computed inside a database. sketch-sql.R writes the queries.

#' @rdname sketch_sample
#' @export
sketch_sample.tbl_sql <- function(x, column, weights = NULL, ..., cells = 2^16,
                                  weight_type = c("sampling", "frequency"),
                                  na.rm = FALSE) {
  check_no_dots(...)
  check_suggested(c("DBI", "dbplyr", "dplyr"))
  cells <- check_cells(cells)
  check_flag(na.rm, "na.rm")
  weight_type <- check_weight_type(weight_type)
  column <- check_column(rlang::enquo(column), "column", colnames(x))
  weights <- check_column(rlang::enquo(weights), "weights", colnames(x))
  if (is.null(weights)) weight_type <- NULL
  source <- sql_source(x, column, weights)

  census <- run_sql(source, census_sql(source))
  check_census(census, weight_type, column)
  keys <- distinct_keys(census[source$groups])
  check_count(nrow(keys), "the number of groups", 0, limits$groups)
  parts <- split_by_keys(census, keys)
  found <- query_cells(source, keys, lapply(parts, ordinary_rows), cells)

  sketches <- Map(function(part, rows) {
    about <- c(
      census_masses(part, weight_type),
      list(name = column, unit = source$unit, weight_type = weight_type)
    )
    new_sketch(cells_from_rows(rows, cells), about, cells)
  }, parts, found)
  if (!na.rm) caution_missing(sum(vapply(sketches, `[[`, 0, "n_missing")))
  if (length(source$groups) == 0) {
    return(sketches[[1]])
  }
  groups <- as_groups(keys, nrow(keys))
  structure(
    sketches,
    names = as.character(groups), keys = frame_rows(keys, seq_len(nrow(keys)))
  )
}

#' @param given A quosure: a column's bare name, or code that gives a string.
#' @returns A string, or for `weights` perhaps `NULL`.
#' @noRd
check_column <- function(given, arg, names) {
  if (rlang::quo_is_missing(given)) fail("argument", "{.arg {arg}} is needed.")
  bare <- if (rlang::quo_is_symbol(given)) rlang::as_name(given) else NA
  name <- if (bare %in% names) {
    bare
  } else {
    tryCatch(rlang::eval_tidy(given), error = function(error) bare)
  }
  if (is.null(name) && arg == "weights") {
    return(NULL)
  }
  if (!rlang::is_string(name) || !name %in% names) {
    fail("argument", c(
      "{.arg {arg}} must name a column of the table, not be
       {describe_value(name)}.",
      i = "The columns are {.val {names}}."
    ))
  }
  name
}

run_sql <- function(source, sql) {
  refused <- function(error = NULL) {
    fail("database", "The database refused a query.", parent = error)
  }
  # Some drivers warn and give NULL, rather than an error.
  withCallingHandlers(DBI::dbGetQuery(source$con, sql), error = refused) %||%
    refused()
}

ordinary_rows <-
  function(census) census[census$odd %in% 0 & census$odd_weight %in% 1, ]

check_census <- function(census, weight_type, column) {
  if (any(census$text > 0)) {
    fail("type", c(
      "{.val {column}} or its weights hold text, which is not numbers.",
      i = "Convert it with {.fn dplyr::mutate}, or leave it out with a filter."
    ))
  }
  weights <- census$odd_weight
  if (any(weights < 0 | weights == Inf, na.rm = TRUE)) {
    fail("weights", "{.arg weights} must be finite and not negative.")
  }
  check_sketch_weights(range(weights[which(weights > 0)], 1))
  fractional <- any(census$fraction > 0, na.rm = TRUE)
  if (fractional && identical(weight_type, "frequency")) {
    fail("weights", "{.arg weights} must be whole numbers to be frequencies.")
  }
  check_magnitude(c(0, census$odd[is.finite(census$odd) & !weights %in% 0]))
}

census_masses <- function(census, weight_type) {
  census <- census[!census$odd_weight %in% 0, ]
  weighed <- census$odd_weight %in% 1
  mass <- function(value) {
    rows <- census[weighed & census$odd %in% value, ]
    c(
      rows = sum(rows$n), weight = sum(rows$m0),
      squared_weight = sum(rows$squares)
    )
  }
  counts <- if (identical(weight_type, "frequency")) {
    ifelse(weighed, census$m0, census$n)
  } else {
    census$n
  }
  list(
    finite = mass(0), minus_infinity = mass(-Inf), plus_infinity = mass(Inf),
    n_missing = as.double(sum(counts[is.na(census$odd) | !weighed]))
  )
}

#' @param keys A data frame, which may have no columns.
#' @returns A row for each group, in the order that SQL would give them.
#' @noRd
distinct_keys <- function(keys) {
  if (ncol(keys) == 0) {
    return(data.frame(row.names = 1))
  }
  firsts <- which(!duplicated(as.integer(as_groups(keys, nrow(keys)))))
  keys <- keys[firsts, , drop = FALSE]
  ranks <- lapply(keys, function(key) code_key(key)$codes)
  keys[do.call(order, unname(ranks)), , drop = FALSE]
}

#' @param rows A data frame: the answer to a query.
#' @param keys A data frame with a row for each group.
#' @returns A list of data frames, one for each group.
#' @noRd
split_by_keys <- function(rows, keys) {
  if (ncol(keys) == 0) {
    return(list(rows))
  }
  # The keys go first, so that each group's first row says which it is. They are
  # compared as text, since a driver may type a column anew for each query.
  both <- lapply(names(keys), function(name) {
    c(exact_text(keys[[name]]), exact_text(rows[[name]]))
  })
  groups <- split_rows(both, nrow(keys) + nrow(rows))
  firsts <- vapply(groups, `[`, 0, 1)
  lapply(unname(groups[match(seq_len(nrow(keys)), firsts)]), function(i) {
    rows[i[-1] - nrow(keys), , drop = FALSE]
  })
}

#' Text that differs wherever the values do, whichever type holds them
#' @noRd
exact_text <- function(key) {
  if (is.factor(key) || inherits(key, "integer64") || !holds_numbers(key)) {
    return(as.character(key))
  }
  values <- as.double(unclass(key)) + 0
  whole <- which(values == round(values))
  text <- replace(sprintf("%a", values), whole, sprintf("%.0f", values[whole]))
  replace(text, is.na(values) & !is.nan(values), NA)
}

#' Ask for cells, and again for narrower ones while that would gain much
#' @param known A list with, for each group, a data frame of runs of values:
#'   each one's `n`, `lo` and `hi`.
#' @noRd
query_cells <- function(source, keys, known, most) {
  exponents <- rep(Inf, nrow(keys))
  for (round in 1:3) {
    wanted <- vapply(known, function(runs) {
      cpp_narrowest_exponent(runs$hi - runs$lo, runs$n, most)
    }, 0)
    settled <- vapply(
      known,
      function(runs) nrow(runs) == 0 || (round > 1 && all(runs$lo == runs$hi)),
      NA
    )
    # Another scan is worth it only for cells at least 2^3 times narrower.
    if (all(settled | wanted > exponents - 3)) break
    exponents <- pmin(exponents, wanted)
    largest <- max(abs(unlist(lapply(known, `[`, c("lo", "hi")))))
    known <- split_by_keys(
      run_sql(source, cells_sql(source, keys, exponents, largest)), keys
    )
  }
  known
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
