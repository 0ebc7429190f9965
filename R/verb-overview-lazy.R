# overview() of a lazy table.

# At most this many values are held: of a batch, and in all the tallies.
overview_room <- 2^23
# The bounds on one tally's length, whatever its share of that room.
tally_lengths <- c(2^10, 2^16)

#' @param frame The environment of the call to `overview()`.
#' @returns A list of the `looks`, `columns`, `groups` and `size` that
#'   `new_overview()` takes.
#' @noRd
look_at_lazy <- function(table, frame) {
  query <- lazy_query(table, lazy_terms(frame, table, table, "by"))
  streams <- engine_of_table(table)$fetcher != "none"
  parts <- if (streams) stream_parts(query) else sample_parts(query)
  groups <- NULL
  if (length(query$keys) > 0) {
    groups <- lazy_groups(attr(parts, "keys"), query)
    check_overview_size(length(query$values), nlevels(groups))
    parts <- lapply(unname(rows_of(groups)), function(i) {
      merge_parts(c(parts[i], if (length(i) == 0) list(empty_part(parts[[1]]))))
    })
  }
  sizes <- gather(parts, "size")
  looks <- lapply(seq_along(query$values), function(j) {
    tallies <- lapply(parts, function(part) part$tallies[[j]])
    look_at_tallies(tallies, sizes, !is.null(groups))
  })
  list(
    looks = looks, columns = names(query$values), groups = groups,
    size = sum(sizes)
  )
}

#' Each group's part, from one reading of the table
#' @param query A result of `lazy_query()`.
#' @returns As `fold_groups()`.
#' @noRd
stream_parts <- function(query) {
  columns <- unname(query$values)
  room <- overview_room %/% length(columns)
  rlang::local_bindings(batch_rows = min(batch_rows(), room), .env = the)
  held <- 0
  thin <- function(part) {
    most <- min(max(room %/% held, tally_lengths[1]), tally_lengths[2])
    override(part, list(tallies = lapply(part$tallies, thin_tally, most)))
  }
  summarise <- function(rows) {
    held <<- held + 1
    thin(new_part(rows))
  }
  merge <- function(a, b) {
    held <<- held - 1
    thin(merge_parts(list(a, b)))
  }
  fold_groups(query$table, columns, summarise, merge)
}
