# What every result is made of.

# Entry i turns any object of format i into one of format i + 1, its
# `format_version` included. A change to a released layout adds an entry here,
# which also raises the current format.
migrations <- list()

current_version <- function(steps = migrations) length(steps) + 1L

#' An object in today's layout: the one door for objects that users hand back
#' @param x Anything. What has no `format_version` passes through.
#' @param steps A list of functions.
#' @noRd
current_format <- function(x, steps = migrations) {
  if (!is.object(x)) {
    return(x)
  }
  ours <- any(startsWith(oldClass(x), "sandpile_"))
  version <- if (ours) attr(x, "format_version") %||% x$format_version
  current <- current_version(steps)
  if (is.null(version) || identical(version, current)) {
    return(x)
  }
  if (!rlang::is_scalar_integerish(version, finite = TRUE) || version < 1) {
    fail("damaged", "This object's {.field format_version} is
                     {describe_value(version)}, which no release has written.")
  }
  if (version > current) {
    fail("format", c(
      "This object was saved by a newer sandpile, in format {version}; this one
       reads up to format {current}.",
      i = "Update sandpile, or make the object again from its data."
    ))
  }
  Reduce(function(x, step) step(x), steps[seq_along(steps) >= version], x)
}

#' A plain list with a class and the version of its layout
#' @param fields A named list.
#' @param class A character vector.
#' @noRd
new_object <- function(fields, class) {
  fields$format_version <- current_version()
  class(fields) <- class
  fields
}

#' A data frame, without the cost of `data.frame()`'s checks
#' @param ... Named vectors of one length.
#' @noRd
new_frame <- function(...) as_frame(list(...))

#' @param columns A named list of vectors of one length.
#' @noRd
as_frame <- function(columns) {
  attributes(columns) <- list(
    names = names(columns), class = "data.frame",
    row.names = .set_row_names(length(columns[[1]]))
  )
  columns
}

is_sketch <- function(x) !missing(x) && inherits(x, "sandpile_sketch")

is_joint_sketch <- function(x) {
  !missing(x) && inherits(x, "sandpile_joint_sketch")
}
