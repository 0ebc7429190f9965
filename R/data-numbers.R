# From the vector classes that users have to numbers that the core can read,
# and back.

#' Check that `x` holds one variable of numbers
#' @param x Anything.
#' @param arg A string: how to refer to `x`.
#' @param circular A flag: can the caller work with angles?
#' @returns A double, integer, logical or `integer64` vector. It is `x` itself,
#'   attributes and all, wherever that saves a copy.
#' @noRd
as_numbers <- function(x, arg, circular = FALSE) {
  if (is_plain_numbers(x)) {
    return(x)
  }
  check_not_lazy(x, arg)
  if (is_sketch(x)) {
    fail("sketch", c(
      "This needs the data themselves, not a sketch.",
      i = "{.code ?sketch_sample} lists what a sketch can give."
    ))
  }
  x <- single_column(x, arg, circular)
  if (is.character(x) || is.factor(x)) fail_text(x, arg)
  if (!holds_numbers(x)) {
    fail("type", c(
      "{.arg {arg}} must be numbers, dates or times, not {describe_value(x)}.",
      i = if (is.null(x)) "Is the name of a column misspelt?",
      i = if (is.list(x)) "{.fn unlist} turns a list into a vector."
    ))
  }
  x
}

#' Is `x` a vector of numbers, with no class or shape to ask about?
#' @noRd
is_plain_numbers <- function(x) {
  !is.object(x) && is.numeric(x) && is.null(dim(x))
}

#' The one variable that `x` holds, of a known class; it may be text
#' @noRd
single_column <- function(x, arg, circular = FALSE) {
  if (is.object(x) && !is.data.frame(x)) x <- read_class(x, arg, circular)
  columns <- prod(dim(x)[-1])
  if (columns != 1) {
    fail("type", c(
      "{.arg {arg}} must be one variable, but it has {columns} columns.",
      i = "Pick one, as in {.code x[, 1]}."
    ))
  }
  if (is.data.frame(x)) single_column(x[[1]], arg, circular) else x
}

#' @returns A double vector, with `NA` for text that is not a number.
#' @noRd
read_numbers <- function(text) suppressWarnings(as.double(text))

fail_text <- function(x, arg) {
  text <- if (is.factor(x)) levels(x) else as.vector(unclass(x))
  text <- iconv(enc2utf8(text[!is.na(text)]), "UTF-8", "UTF-8", sub = "byte")
  unreadable <- text[is.na(read_numbers(text))]
  example <- shorten(c(unreadable, text, NA)[1])
  kind <- if (is.factor(x)) "a factor" else "text"
  advice <- if (length(unreadable) > 0) {
    advise_on_text(example, length(unreadable) < length(text) / 2)
  } else if (is.factor(x)) {
    "The labels are numbers: use `as.numeric(as.character(x))`."
  } else {
    "The text reads as numbers: use `as.numeric(x)`."
  }
  fail("type", c(
    "{.arg {arg}} must be numbers, but it is {kind}, such as {.val {example}}.",
    i = "{advice}"
  ))
}

#' The likely reason that a value was not read as a number
#' @param example A string.
#' @param among_numbers A flag: are most of the other values numbers?
#' @noRd
advise_on_text <- function(example, among_numbers) {
  # A spreadsheet's errors start with # or Err:.
  codes <- "^(#.*|err:.*|n/?a|n[.]a[.]|nan|null|none|missing|unknown|[-.?]*)$"
  text <- tolower(trimws(example))
  if (grepl(codes, text) || (among_numbers && !grepl("[0-9]", text))) {
    return(paste(
      "That looks like a code for a missing value: give it to",
      "`screen_sample()` as `missing`, or list it in `na.strings` when reading."
    ))
  }
  advice <- c(
    "^[-+]?[1-9][0-9]{0,2}([,' ][0-9]{3})+([.][0-9]*)?$" =
      "That looks like a thousands separator: remove it with `gsub()`.",
    "^[-+]?[0-9.]*,[0-9]+$" =
      "That looks like a decimal comma: read the file with `dec = \",\"`.",
    "^[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{1,4}" =
      "That looks like a date: convert it with `as.Date()`.",
    "[0-9]" = "Remove any units or symbols, then use `as.numeric()`.",
    "." = "Categories have no density: `fit_pmf()` counts them."
  )
  matches <- vapply(names(advice), grepl, NA, x = text)
  advice[[which(matches)[1]]]
}

#' Positions on the data's axis, as plain doubles in the data's unit
#' @param x Anything that `as_numbers()` accepts.
#' @noRd
as_positions <- function(x, arg, unit) {
  x <- as_numbers(x, arg, circular = !is.null(unit$circle))
  if (inherits(x, "integer64")) {
    return(cpp_as_double(list(values = x, weights = NULL, weighting = "none")))
  }
  convert_positions(as.double(unclass(x)), unit_of(x), unit, arg)
}

check_position <- function(x, arg, unit) {
  check_number(if (is.object(x)) as_positions(x, arg, unit) else x, arg)
}

#' A length along the data's axis, as a plain double in the data's unit
#' @noRd
check_width <- function(x, arg, unit) {
  if (is.object(x) && holds_numbers(x) && !is.factor(x)) {
    given <- as_numbers(x, arg, circular = !is.null(unit$circle))
    own <- unit_of(given)
    if (is_calendar(own)) fail_argument(x, arg, "a length, not a date or time")
    if (is.null(unit) && "difftime" %in% own$class) {
      fail("argument", "{.arg {arg}} is a length of time, but the data are plain
                        numbers.")
    }
    x <- convert_widths(as_positions(given, arg, own), own, unit, arg)
  }
  check_positive(x, arg)
}

#' @param size A number: how many there must be, or `NULL` for two or more.
#' @param open A flag: may the first and the last be infinite?
#' @noRd
check_edges <- function(x, arg, unit, size = NULL, open = FALSE) {
  check_bin_count(length(x) - 1)
  edges <- as_positions(x, arg, unit)
  usable <- length(edges) == (size %||% max(length(edges), 2)) &&
    isTRUE(all(abs(edges) <= limits$magnitude | (open & is.infinite(edges)))) &&
    isTRUE(all(diff(edges) > 0))
  if (!usable) {
    count <- if (is.null(size)) "two or more" else "two"
    kind <- if (open) "increasing numbers" else "finite, increasing numbers"
    fail_argument(x, arg, paste(count, kind))
  }
  edges
}

categories_of <- function(x) {
  if (is.factor(x)) {
    factor(levels(x), levels(x), ordered = is.ordered(x), exclude = NULL)
  } else if (is.character(x)) {
    sort(unique(as.vector(x)))
  }
}

#' Text or a factor as places among its categories; anything else as it is
#' @param x One column, or a sketch, which may have been counted from such.
#' @returns A list of `x`, its `categories` or `NULL`, and whether it was
#'   `logical`.
#' @noRd
code_categories <- function(x) {
  if (is_sketch(x)) {
    logical <- isTRUE(x[["logical"]])
    return(list(x = x, categories = x[["categories"]], logical = logical))
  }
  x <- single_column(x, "x")
  categories <- categories_of(x)
  logical <- is.logical(x)
  if (!is.null(categories)) x <- match(x, categories, incomparables = NA)
  list(x = x, categories = categories, logical = logical)
}
