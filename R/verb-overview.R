#' A first look at every column of a table
#'
#' The figures, a small histogram and anything that deserves a second look, for
#' columns of any type. Nothing in the data stops it, and it never changes them:
#' to act on a note, see [screen_sample()] and [fit_density()].
#'
#' @section Notes:
#' A note is a reason to look, not a verdict. Skew, heavy tails, rounding and
#' counts earn none as a rule: about one clean simulated column in a hundred has
#' one, most often a small sample from a heavy tail.
#'
#' * **A missing-value code** is a value at either end that is spelt like one
#'   and does not belong with the rest.
#'   * 99, 999, -999.9, 888, 32767 and the like, and dates such as 1900-01-01,
#'     1970-01-01 and 9999-12-31, lie beyond a gap wider than those before it,
#'     or are four times as common as their neighbours. Codes beside them, such
#'     as 97 and 98, go with them. As a point mass, they count wherever they
#'     lie.
#'   * -1 and -9 lie below values that are never negative, and do not continue
#'     their tail.
#'   * 9 lies far above a short scale, three times or more.
#'   * 0 lies apart, in at most a third of the rows, from a measurement that
#'     keeps clear of it: 95% of the rest exceed about a third of their
#'     median.
#' * **A point mass** holds ten rows and 2% of them or more, is four times as
#'   common as either neighbour, and has few rivals. Away from the ends, it is
#'   twice as common as any ordinary value. The top of counts that fall away
#'   from 0 is none, nor is a point of a short scale.
#' * **Heaping** is an excess, of a tenth of the rows or more, on evenly spaced
#'   values, as when ages are given to the nearest five.
#' * **Far strays** are at most two rows, or 3% of them, that lie 2.2 times as
#'   far from the median as the next value. The heavier the tail behind them and
#'   the fewer the rows, the further out they must be. It takes eight rows.
#' * **Numbers stored as text** make up half of a column's values or more,
#'   perhaps with separators, a currency or a percent sign. The note lists what
#'   is not a number. Identifiers with leading zeros are left alone, as are
#'   factors with few levels or only whole numbers. Dates are found likewise.
#' * **Other text** is noted if it is blank or reads `"NA"`, `"n/a"`, `"?"` or
#'   the like, or if labels differ only in case or in the space around them.
#' * A column that is **constant**, **empty**, has **infinite** values or
#'   integers too long for a double, or **cannot be read**, says so.
#'
#' With groups, codes are judged in the whole column. So are point masses, to
#' which a group may add its own; the rest are judged in each group.
#'
#' @section Histograms:
#' They show the bulk of a column, without its codes, strays or far tail; all
#' groups share the bins. Categories are in the order of their levels, or else
#' the commonest come first. A console without UTF-8 gets ASCII characters.
#'
#' `plot()` and [ggplot2::autoplot()] draw a panel for each column, with point
#' masses as spikes and a row for each group, each scaled to its own tallest
#' bar. They draw the rows that they are given, so subset first to see a few.
#'
#' @section Lazy tables:
#' A table from dbplyr or arrow (see [sandpile-lazy]) is read once, a batch at a
#' time, for a tally of each column in each group. While a tally is short enough
#' to keep, every figure is exactly that of the collected table. That means up
#' to 65,536 distinct values, or as few as 1,024 where there are thousands of
#' tallies.
#'
#' A longer tally is thinned, and its row is marked `approximate`. `n`,
#' `n_missing`, `min` and `max` are still exact, and so are the outermost
#' values, where codes and strays lie. The median, the histogram and the other
#' notes come from values spread evenly through the rest, or from the commonest
#' labels. `n_distinct` is `NA`.
#'
#' Spark cannot hand over batches. It counts the rows and finds the extremes in
#' one query, and a second draws a random sample of about 65,536 rows for the
#' rest, which may miss a rare code.
#'
#' @section Limits:
#' Each column is sorted once, and a curve is fitted to each column in each
#' group, which takes a few milliseconds. For thousands of groups,
#' [sample_summary()] is far quicker. See also [sandpile-limits].
#'
#' @param data A data frame of any kind, a matrix, a list of columns or a
#'   vector; or a lazy table. One with dplyr groups brings them.
#' @param by The names of columns of `data`, a vector that gives each row's
#'   group, or a list of such vectors. Rows whose group is missing form a group.
#' @param ... For `overview()`, must be empty. `plot()` takes `main` and `col`.
#' @returns A data frame of class `sandpile_overview`, with a row for each
#'   column and group. The groups' own columns come first, with `by_` before a
#'   name that is taken. Then:
#'   * `column` and `type`;
#'   * `n`, the number of values that are not missing; `n_missing`; and
#'     `n_distinct`;
#'   * `step`: the spacing to which three or more values are rounded, or `NA`;
#'   * `min`, `median` and `max`, of all the values, codes included. They are
#'     plain numbers, and print as dates, times or amounts. Text has `NA`;
#'   * `modes`: the humps of [fit_density()]'s curve that chance would not
#'     explain in this many rows, or in 2,000 if there are more. Codes, strays
#'     and point masses are left out. It takes ten rows and four values;
#'   * `note`: `""` if there is nothing to say;
#'   * for a lazy table, `approximate`.
#' @references
#' Hill, B. M. (1975). A simple general approach to inference about the tail of
#' a distribution. *The Annals of Statistics*, 3, 1163--1174.
#' @seealso [screen_sample()] to remove the codes that it finds, and
#'   [fit_density()] for a closer look at one column.
#' @examples
#' overview(airquality)
#' overview(data.frame(
#'   score = c(midterm, -1, -1, 999), mass = c(51:86, "n/a", "#REF!")
#' ))
#' plot(overview(iris, by = "Species"))
#' @export
overview <- function(data, by = NULL, ...) {
  check_no_dots(...)
  if (missing(data)) fail("argument", "{.arg data} is missing: give a table.")
  name <- label_of(substitute(data))
  if (is_lazy(data)) {
    found <- look_at_lazy(data, environment())
    return(
      new_overview(found$looks, found$columns, found$groups, name, found$size)
    )
  }
  columns <- overview_columns(data, name)
  size <- if (is.data.frame(data)) nrow(data) else NROW(columns[[1]])
  given <- in_columns("by", environment(), columns, first = FALSE)
  keys <- read_by(given, substitute(by), columns)
  inherent <- grouped_columns(data)
  columns <- columns[!names(columns) %in% c(keys$columns, names(inherent))]
  by <- c(keys$by, inherent[setdiff(names(inherent), names(keys$by))])
  groups <- if (length(by) > 0) as_groups(by, size)
  check_overview_size(length(columns), nlevels(groups))
  rows <- if (!is.null(groups)) rows_of(groups)
  look <- with_progress(look_at_column, length(columns))
  looks <- lapply(unname(columns), look, rows)
  new_overview(looks, names(columns), groups, name, size)
}

#' @returns A named list of columns of one length.
#' @noRd
overview_columns <- function(data, name) {
  check_not_summarised(data)
  if (is.matrix(data) && !inherits(data, "Surv")) {
    columns <- lapply(seq_len(ncol(data)), function(j) data[, j])
    names(columns) <- colnames(data)
  } else if (is.data.frame(data) || rlang::is_bare_list(data)) {
    columns <- .subset(data, seq_along(data))
  } else if (rlang::is_atomic(data) || inherits(data, "POSIXlt")) {
    columns <- stats::setNames(list(data), name)
  } else {
    fail_argument(data, "data", "a data frame, a matrix or a list of columns")
  }
  if (!is.data.frame(data) && length(unique(vapply(columns, NROW, 0))) != 1) {
    fail("argument", "{.arg data} must have columns, all of one length.")
  }
  names <- rlang::names2(columns)
  names[names == ""] <- paste0("V", which(names == ""))
  stats::setNames(columns, names)
}

check_not_summarised <- function(data) {
  if (is_sketch(data)) as_numbers(data, "data")
  if (is_counts(data) || length(dim(data)) > 2) {
    fail("type", c(
      "{.arg data} must have a row for each case, but it is an array or a table
       of counts.",
      i = "{.code as.data.frame(as.table(data))} has a row for each cell."
    ))
  }
}

#' @param looks A list of results of `look_at_column()`.
#' @param groups A result of `as_groups()`, or `NULL`.
#' @param size A number: the rows of the data.
#' @noRd
new_overview <- function(looks, columns, groups, name, size) {
  parts <- if (is.null(groups)) 1 else nlevels(groups)
  column <- rep(seq_along(looks), each = parts)
  part <- rep(seq_len(parts), length(looks))
  figures <- lapply(stats::setNames(nm = overview_figures), function(figure) {
    as.double(gather(lapply(looks, `[[`, "figures"), figure))
  })
  types <- vapply(looks, `[[`, "", "type")
  own <- c(
    list(column = columns[column], type = types[column]),
    figures, list(note = as.character(gather(looks, "note")))
  )
  own$approximate <- gather(looks, "approximate")
  keys <- column_rows(attr(groups, "keys"), part)
  taken <- names(keys) %in% names(own)
  names(keys)[taken] <- paste0("by_", names(keys)[taken])
  table <- list2DF(c(keys, own))
  source <- list(
    name = name, size = size, keys = names(keys), groups = levels(groups),
    by_name = toString(names(attr(groups, "keys"))),
    shapes = lapply(looks, `[[`, "shape"), column = column, part = part,
    rows = c(keys, own[setdiff(names(own), c("type", "note"))])
  )
  structure(
    table,
    class = c("sandpile_overview", "data.frame"), source = source,
    format_version = current_version()
  )
}

#' What an overview knows of each of its rows, beyond the table
#'
#' Rows are recognised by what they hold, so any tool may sort or filter them.
#' @returns A list of each row's `shape` (`NULL` if it is a stranger) and its
#'   `part` of that (`NA` if what is left of the row fits several).
#' @noRd
sources_of <- function(x) {
  source <- attr(x, "source")
  shared <- intersect(names(source$rows), names(x))
  known <- seq_along(source$column)
  found <- rep(NA_integer_, nrow(x))
  sure <- TRUE
  if ("column" %in% shared) {
    same <- row_groups(lapply(shared, function(name) {
      c(as.vector(unclass(source$rows[[name]])), unclass(x[[name]]))
    }))
    found <- match(same[length(known) + seq_len(nrow(x))], same[known])
    sure <- !found %in% same[known][duplicated(same[known])]
    # Twin columns are told apart by their order.
    if (identical(same[-known], same[known])) {
      found <- known
      sure <- TRUE
    }
  }
  list(
    column = source$column[found], shape = source$shapes[source$column[found]],
    part = replace(source$part[found], !sure, NA)
  )
}

#' @export
`[.sandpile_overview` <- function(x, ...) {
  kept <- NextMethod()
  if (is.data.frame(kept)) {
    own <- c("source", "format_version")
    for (name in own) attr(kept, name) <- attr(x, name)
  }
  kept
}

#' @export
`$.sandpile_overview` <- function(x, name) {
  if (name == "format_version") attr(x, name) else NextMethod()
}

#' @export
as.data.frame.sandpile_overview <- function(x, ...) {
  x <- current_format(x)
  structure(x, class = "data.frame", source = NULL, format_version = NULL)
}
