# What every result is made of.

#' A plain list with a class and the version of its layout
#' @param fields A named list.
#' @param class A character vector.
#' @noRd
new_object <- function(fields, class) {
  fields$format_version <- 1L
  class(fields) <- class
  fields
}

#' A data frame, without the cost of `data.frame()`'s checks
#' @param ... Named vectors of one length.
#' @noRd
new_frame <- function(...) {
  columns <- list(...)
  structure(
    columns,
    class = "data.frame", row.names = .set_row_names(length(columns[[1]]))
  )
}

is_sketch <- function(x) !missing(x) && inherits(x, "sandpile_sketch")
