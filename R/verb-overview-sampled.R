# overview() of a table whose rows cannot be read in batches.

#' As `stream_parts()`, from a census of the table and a sample of its rows
#' @param wanted A number: about how many rows to fetch, shared among groups.
#' @noRd
sample_parts <- function(query, wanted = 2^16) {
  types <- value_types(query)
  query$table <- without_nan(query$table, query$values[is_plain_double(types)])
  census <- take_census(query, types)
  keys <- census[query$keys]
  each <- max(wanted / nrow(census), fewest_sampled)
  rows <- fetch_rows(sample_each_group(query, each))
  pieces <- if (length(keys) == 0) {
    list(seq_len(nrow(rows)))
  } else {
    both <- join_batches(list(keys, rows[query$keys]))
    codes <- as.integer(as_groups(both, nrow(both)))
    own <- seq_len(nrow(keys))
    split(seq_len(nrow(rows)), factor(codes[-own], codes[own]))
  }
  parts <- lapply(seq_along(pieces), function(i) {
    part <- new_part(frame_rows(rows[query$values], pieces[[i]]))
    scale_part(part, frame_rows(census, i))
  })
  structure(parts, keys = keys)
}

# A median of so many rows is within 3% of the middle, 19 times in 20.
fewest_sampled <- 1000

is_plain_double <- function(columns) {
  vapply(columns, function(x) is.double(x) && !is.object(x), NA)
}

#' @param table A lazy table.
#' @param columns Strings: those in which NaN is to be missing.
#' @noRd
without_nan <- function(table, columns) {
  unless_nan <- engine_of_table(table)$unless_nan
  if (is.null(unless_nan)) {
    return(table)
  }
  calls <- lapply(rlang::syms(unname(columns)), function(x) {
    call(unless_nan, x, NA_real_)
  })
  dplyr::mutate(table, !!!stats::setNames(calls, columns))
}

#' @param types A result of `value_types()`.
#' @returns A data frame with a row for each group: its keys, `sandpile_size`,
#'   and for the jth value `sandpile_nj`, and for numbers `_minj` and `_maxj`.
#' @noRd
take_census <- function(query, types) {
  sums <- lapply(seq_along(types), function(j) {
    x <- as.name(query$values[[j]])
    found <- list(n = bquote(sum(ifelse(is.na(.(x)), 0, 1), na.rm = TRUE)))
    if (is.numeric(unclass(types[[j]])) && !is.factor(types[[j]])) {
      found$min <- call("min", x, na.rm = TRUE)
      found$max <- call("max", x, na.rm = TRUE)
    }
    stats::setNames(found, paste0("sandpile_", names(found), j))
  })
  sums <- c(list(sandpile_size = quote(n())), unlist(sums))
  census <- dplyr::summarise(query$table, !!!sums, .groups = "drop")
  census <- fetch_rows(utils::head(census, limits$groups + 1))
  if (nrow(census) > limits$groups) {
    fail("limit", "A lazy table may have {format_count(limits$groups)} groups at
                   most.")
  }
  census
}

#' About `each` rows of every group, or all of one that has no more
#' @noRd
sample_each_group <- function(query, each) {
  count <- list(sandpile_size = quote(n()))
  sizes <- dplyr::summarise(query$table, !!!count, .groups = "drop")
  # A constant key joins a table that has no groups, in any version of dplyr.
  keyed <- function(table) dplyr::mutate(table, sandpile_all = 1L)
  rows <- dplyr::inner_join(
    keyed(dplyr::ungroup(query$table)), keyed(sizes),
    c("sandpile_all", unname(query$keys)),
    na_matches = "na"
  )
  rows <- dplyr::mutate(rows, sandpile_draw = !!quote(runif(n())))
  dplyr::filter(rows, !!bquote(sandpile_draw * sandpile_size <= .(each)))
}

#' Make a sample's part stand for its whole group
#' @param census A data frame: the group's row of `take_census()`.
#' @noRd
scale_part <- function(part, census) {
  size <- as_positions(census$sandpile_size, "size", NULL)
  if (size == part$size) {
    return(part)
  }
  tallies <- Map(function(tally, j) {
    field <- function(name) census[[paste0("sandpile_", name, j)]]
    ends <- if (!is.null(field("min"))) {
      column_tally(join_parts(list(field("min"), field("max"))))
    }
    scale_tally(tally, as_positions(field("n"), "n", NULL), ends)
  }, part$tallies, seq_along(part$tallies))
  list(size = size, tallies = tallies)
}

#' @param n A number: the values that the group has.
#' @param ends The tally of its least and greatest values, or `NULL`.
#' @noRd
scale_tally <- function(tally, n, ends) {
  unseen <- !ends$values %in% tally$values
  extra <- min(sum(unseen), n)
  if (length(tally$values) > 0) {
    passed <- c(0, cumsum(tally$counts)) / sum(tally$counts)
    tally$counts <- diff(round(passed * (n - extra)))
  }
  if (any(unseen)) {
    ends[c("values", "counts")] <- list(ends$values[unseen], rep(1, extra))
    tally <- merge_tallies(list(tally, ends))
  }
  override(tally, list(n = n, approximate = n > 0))
}
