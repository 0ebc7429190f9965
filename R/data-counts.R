# A `table()` given as data: its names are the values, and its entries their
# frequencies.

is_counts <- function(x) is.object(x) && inherits(x, c("table", "ftable"))

#' @param x A contingency table.
#' @param weights What the user gave as weights.
#' @param name A string that labels a variable which the table does not.
#' @returns A list of `x`, a data frame with a column for each of the table's
#'   dimensions; its `weights`; and their `weight_type`.
#' @noRd
read_counts <- function(x, weights, name) {
  if (!is.null(weights)) {
    fail("weights", c(
      "{.arg x} is a table, whose entries are already its weights.",
      i = "To take the entries as the data, use {.code as.vector(x)}."
    ))
  }
  x <- as.table(x)
  labels <- dimnames(provideDimnames(x))
  given <- rlang::names2(labels)
  unnamed <- if (length(labels) == 1) name else paste0("V", seq_along(labels))
  names(labels) <- ifelse(given == "", unnamed, given)
  counts <- as.vector(x)
  values <- expand.grid(lapply(labels, read_labels), KEEP.OUT.ATTRS = FALSE)
  # Proportions, or sums of weights, say nothing of how many rows there were.
  whole <- is.numeric(counts) && all(counts == floor(counts), na.rm = TRUE)
  list(
    x = values, weights = counts,
    weight_type = if (whole) "frequency" else "sampling"
  )
}

#' The numbers, flags or dates that some labels spell, or else a factor
#' @param labels A character vector, or `NULL`.
#' @noRd
read_labels <- function(labels) {
  known <- labels[!is.na(labels)]
  # Under options(OutDec = ","), table() writes a decimal comma.
  numbers <- read_numbers(sub(getOption("OutDec"), ".", labels, fixed = TRUE))
  if (sum(!is.na(numbers) | is.nan(numbers)) == length(known)) {
    return(numbers)
  }
  if (all(known %in% c("FALSE", "TRUE"))) {
    return(as.logical(labels))
  }
  dates <- if (all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", known))) {
    as.Date(labels, "%Y-%m-%d")
  }
  if (sum(!is.na(dates)) == length(known)) dates else factor(labels, known)
}

#' Call a reader or a fit again, on a table's values and frequencies
#' @param f A function of `x`, `weights`, `weight_type` and `...`.
#' @noRd
on_counts <- function(f, x, weights, label, ...) {
  counts <- read_counts(x, weights, label)
  f(counts$x, weights = counts$weights, weight_type = counts$weight_type, ...)
}
