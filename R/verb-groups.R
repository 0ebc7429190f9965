# The methods of a grouped fit.

#' @export
`$.sandpile_groups` <- function(x, name) {
  if (name == "format_version" && !name %in% names(x)) {
    attr(x, name)
  } else {
    .subset2(x, name)
  }
}

#' @export
`[.sandpile_groups` <- function(x, i) {
  x <- current_format(x)
  places <- stats::setNames(seq_along(x), names(x))[i]
  if (anyNA(places)) {
    fail("argument", c(
      "There is no such group as {describe_value(i)}.",
      i = "The groups are {list_some(dQuote(names(x), FALSE), 10)}."
    ))
  }
  about <- attributes(x)
  about$keys <- frame_rows(about$keys, unname(places))
  about$rows <- about$rows[places]
  about$unfitted <- NULL
  new_groups(.subset(x, places), about)
}

#' @export
as.data.frame.sandpile_groups <- function(x, ...) {
  stack_groups(current_format(x), as.data.frame)
}
