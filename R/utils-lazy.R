# Tables whose rows stay in a database or in arrow.

is_lazy <- function(x) {
  !missing(x) && is.object(x) && (inherits(x, "tbl_lazy") || is_arrow(x))
}

is_arrow <- function(x) {
  inherits(
    x, c("ArrowTabular", "RecordBatchReader", "Dataset", "arrow_dplyr_query")
  )
}

#' Refuse a lazy table, where only its rows would do
#' @param arg A string: how to refer to `x`.
#' @noRd
check_not_lazy <- function(x, arg) {
  if (is_lazy(x)) {
    fail(c("lazy", "sketch"), c(
      "{.arg {arg}} is a lazy table, and this needs the rows themselves.",
      i = "Fetch them with {.fn dplyr::collect}; if they are too many, first
           take some with {.fn dplyr::filter} or {.fn dplyr::slice_sample}.",
      i = "{.code ?`sandpile-lazy`} lists what works without fetching them."
    ))
  }
}
