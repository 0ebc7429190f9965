# From the vector classes that users have to numbers that the core can read,
# and back.

#' Check that `x` holds one variable of numbers
#' @param x Anything.
#' @param arg A string: how to refer to `x`.
#' @returns A double, integer, logical or `integer64` vector. It is `x` itself,
#'   attributes and all, wherever that saves a copy.
#' @noRd
as_numbers <- function(x, arg) {
  if (is_sketch(x)) {
    fail("sketch", c(
      "This needs the data themselves, not a sketch.",
      i = "{.code ?sketch_sample} lists what a sketch can give."
    ))
  }
  x <- single_column(x, arg)
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (is.character(x) || is.factor(x)) fail_text(x, arg)
  if (!typeof(x) %in% c("double", "integer", "logical")) {
    fail("type", c(
      "{.arg {arg}} must be numbers, dates or times, not {describe_value(x)}.",
      i = if (is.null(x)) "Is the name of a column misspelt?",
      i = if (is.list(x)) "{.fn unlist} turns a list into a vector."
    ))
  }
  if (inherits(x, "haven_labelled_spss")) x <- without_spss_codes(x)
  x
}

single_column <- function(x, arg) {
  columns <- prod(dim(x)[-1])
  if (columns != 1) {
    fail("type", c(
      "{.arg {arg}} must be one variable, but it has {columns} columns.",
      i = "Pick one, as in {.code x[, 1]}."
    ))
  }
  if (is.data.frame(x)) single_column(x[[1]], arg) else x
}

#' SPSS files declare some codes to mean "missing"
#' @noRd
without_spss_codes <- function(x) {
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range") %||% c(Inf, -Inf)
  coded <- values %in% attr(x, "na_values") |
    (values >= range[1] & values <= range[2])
  replace(values, which(coded), NA)
}

fail_text <- function(x, arg) {
  text <- if (is.factor(x)) levels(x) else as.vector(unclass(x))
  text <- iconv(enc2utf8(text[!is.na(text)]), "UTF-8", "UTF-8", sub = "byte")
  unreadable <- text[is.na(suppressWarnings(as.numeric(text)))]
  example <- shorten(c(unreadable, text, NA)[1])
  kind <- if (is.factor(x)) "a factor" else "text"
  advice <- if (length(unreadable) > 0) {
    advise_on_text(example)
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
#' @noRd
advise_on_text <- function(example) {
  advice <- c(
    "^[-+]?[1-9][0-9]{0,2}([,' ][0-9]{3})+([.][0-9]*)?$" =
      "That looks like a thousands separator: remove it with `gsub()`.",
    "^[-+]?[0-9.]*,[0-9]+$" =
      "That looks like a decimal comma: read the file with `dec = \",\"`.",
    "^(n/?a|n[.]a[.]|nan|null|none|missing|unknown|[-.?]*)$" =
      "That looks like a missing value: list it in `na.strings` when reading.",
    "^[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{1,4}" =
      "That looks like a date: convert it with `as.Date()`.",
    "[0-9]" = "Remove any units or symbols, then use `as.numeric()`.",
    "." = "Categories have no density: `fit_pmf()` counts them."
  )
  matches <- vapply(names(advice), grepl, NA, x = tolower(trimws(example)))
  advice[[which(matches)[1]]]
}

#' Positions on the data's axis, as plain doubles in the data's unit
#' @param x Anything that `as_numbers()` accepts.
#' @noRd
as_positions <- function(x, arg, unit) {
  x <- as_numbers(x, arg)
  own <- unit_of(x)
  if (inherits(x, "integer64")) {
    return(cpp_as_double(list(values = x, weights = NULL, weighting = "none")))
  }
  values <- as.double(unclass(x))
  if (is.null(own) || is.null(unit)) {
    return(values)
  }
  if (is.null(own$units) != is.null(unit$units)) {
    fail("type", "{.arg {arg}} is {.cls {own$class[1]}}, but the data are
                  {.cls {unit$class[1]}}.")
  }
  convert_unit(values, unit_name(own), unit_name(unit))
}

check_position <- function(x, arg, unit) {
  check_number(if (is.object(x)) as_positions(x, arg, unit) else x, arg)
}

#' A length along the data's axis, which for times may be a `difftime`
#' @noRd
check_width <- function(x, arg, unit) {
  if (inherits(x, "difftime") && !is.null(unit)) {
    x <- convert_unit(as.vector(unclass(x)), attr(x, "units"), unit_name(unit))
  }
  check_positive(x, arg)
}

#' @param size A number: how many there must be, or `NULL` for two or more.
#' @noRd
check_edges <- function(x, arg, unit, size = NULL) {
  check_bin_count(length(x) - 1)
  edges <- as_positions(x, arg, unit)
  usable <- length(edges) == (size %||% max(length(edges), 2)) &&
    isTRUE(all(abs(edges) <= limits$magnitude)) && all(diff(edges) > 0)
  if (!usable) {
    count <- if (is.null(size)) "two or more" else "two"
    fail_argument(x, arg, paste(count, "finite, increasing numbers"))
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
