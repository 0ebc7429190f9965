# Reading a table once, batch by batch, in bounded memory. A reader is a
# function that gives a list of columns: the next `batch_rows()` rows, or fewer
# if they are the last.

#' How many rows to read at a time
#'
#' Enough to hide what each batch costs in R, and 32 MB for a column of doubles.
#' @noRd
batch_rows <- function() the$batch_rows %||% 2^22

#' @param table A lazy table from dbplyr, anything that `is_arrow()`, or a data
#'   frame.
#' @noRd
column_names <- function(table) {
  if (inherits(table, "tbl_sql")) colnames(table) else names(table)
}

table_groups <- function(table) {
  if (is.data.frame(table)) {
    return(setdiff(as.character(names(attr(table, "groups"))), ".rows"))
  }
  check_suggested("dplyr")
  as.character(dplyr::group_vars(table))
}

#' Fold a table's rows into a result
#' @param columns A character vector: the columns to read.
#' @param step A function of the state so far and a data frame of `columns`,
#'   which gives the next state. It is called at least once, and must not use
#'   the table's connection.
#' @param state Anything: the first state.
#' @noRd
fold_batches <- function(table, columns, step, state = NULL) {
  distinct <- unique(columns)
  read <- if (is.data.frame(table)) {
    # It is in memory already, so it is one batch and is not copied.
    function() .subset(table, distinct)
  } else if (is_arrow(table)) {
    arrow_reader(table, distinct, environment())
  } else {
    database_reader(table, distinct, environment())
  }
  tick <- row_ticker()
  rows <- 0
  repeat {
    batch <- .subset(read(), match(columns, distinct))
    size <- NROW(batch[[1]])
    # Drivers guess the types of a batch with no rows.
    if (size > 0 || rows == 0) {
      state <- step(state, as_frame(stats::setNames(batch, columns)))
    }
    rows <- rows + size
    tick(rows)
    if (size < batch_rows() || is.data.frame(table)) {
      return(state)
    }
  }
}

#' Run `code` when the function whose environment is `frame` exits, last first
#'
#' Its own failure must not hide the error that brought the exit about.
#' @noRd
tidy_up <- function(code, frame) {
  run <- function() try(suppressWarnings(code), silent = TRUE)
  do.call(on.exit, list(as.call(list(run)), TRUE, FALSE), envir = frame)
}

#' Join the parts of a column, which a driver may have typed one by one
#' @param parts A list of vectors.
#' @noRd
join_parts <- function(parts) {
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  # Nothing but NULLs has no type of its own.
  blank <- vapply(parts, function(x) is.logical(x) && all(is.na(x)), NA)
  if (!all(blank)) {
    typed <- parts[!blank][[1]]
    parts[blank] <- lapply(
      lengths(parts[blank]), function(n) typed[rep(NA_integer_, n)]
    )
  }
  wide <- vapply(parts, inherits, NA, "integer64")
  if (any(wide)) {
    whole <- all(wide | vapply(parts, is.integer, NA))
    parts <- lapply(parts, if (whole) bit64::as.integer64 else as.double)
  }
  do.call(c, unname(parts))
}

#' @param frames A list of data frames, or of lists, with the same columns.
#' @noRd
join_batches <- function(frames) {
  columns <- lapply(
    seq_along(frames[[1]]), function(i) join_parts(lapply(frames, `[[`, i))
  )
  as_frame(stats::setNames(columns, names(frames[[1]])))
}
