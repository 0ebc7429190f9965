# Checks of single arguments. Each returns the value to use.

#' @param x The argument's value.
#' @param arg A string: the argument's name.
#' @param expected A string: what it must be.
#' @noRd
fail_argument <- function(x, arg, expected) {
  fail("argument", "{.arg {arg}} must be {expected}, not {describe_value(x)}.")
}

fail_no_x <- function() {
  fail("argument", "{.arg x} is needed: it holds the data.")
}

is_number <- function(x) {
  # A period or an amount passes for numeric, but its number is not all of it.
  is.numeric(x) && length(x) == 1 && !isS4(x) && !inherits(x, "units") &&
    is.finite(x)
}

check_flag <- function(x, arg) {
  if (!is.logical(x) || length(x) != 1 || is.na(x)) {
    fail_argument(x, arg, "TRUE or FALSE")
  }
  x
}

check_number <- function(x, arg) {
  if (!is_number(x)) fail_argument(x, arg, "one finite number")
  as.double(x)
}

check_positive <- function(x, arg) {
  if (!is_number(x) || x <= 0) fail_argument(x, arg, "one positive number")
  as.double(x)
}

check_share <- function(x, arg) {
  if (!is_number(x) || x <= 0 || x >= 1) {
    fail_argument(x, arg, "a number between 0 and 1")
  }
  as.double(x)
}

check_shares <- function(x, arg) {
  if (length(x) == 0) fail_argument(x, arg, "one or more shares")
  vapply(x, check_share, 0, arg, USE.NAMES = FALSE)
}

#' @param least,most Numbers: the smallest value that makes sense, and the
#'   package's limit.
#' @noRd
check_count <- function(x, arg, least = 1, most = Inf) {
  if (!is_number(x) || x != floor(x) || x < least) {
    fail_argument(x, arg, paste("a whole number,", least, "or more"))
  }
  if (x > most) {
    fail("limit", c(
      "{.arg {arg}} is {format_count(x)}, over the limit of
       {format_count(most)}.",
      i = "Ask for fewer. See {.code ?`sandpile-limits`}."
    ))
  }
  as.double(x)
}

#' @param allow_na A flag: whether missing values may pass.
#' @noRd
check_probabilities <- function(x, arg, allow_na = FALSE) {
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    fail_argument(x, arg, "numbers from 0 to 1")
  }
  wrong <- which(x < 0 | x > 1 | (!allow_na & is.na(x)))
  if (length(wrong) > 0) {
    fail("argument", c(
      "{.arg {arg}} must be numbers from 0 to 1, but one is {x[wrong[1]]}.",
      i = if (isTRUE(x[wrong[1]] > 1)) "Divide percentages by 100."
    ))
  }
  as.double(x)
}

#' @param choices A character vector in lower case. Given whole, as a default
#'   is, it stands for its first element.
#' @noRd
check_choice <- function(x, arg, choices) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  is_text <- is.character(x) && length(x) == 1 && validEnc(x)
  if (is_text && match(x, choices, 0L) > 0) {
    return(x)
  }
  if (!is_text || !tolower(x) %in% choices) {
    fail("choice", c(
      "{.arg {arg}} cannot be {describe_value(x)}.",
      i = did_you_mean(x, choices, '"'),
      i = "The choices are {toString(dQuote(choices, FALSE))}."
    ))
  }
  tolower(x)
}

#' Refuse anything in the caller's `...`, where a misspelt argument ends up
#' @noRd
check_no_dots <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  fail_unknown_argument(setdiff(names(substitute(list(...))), ""), known)
}

#' @param unknown,known Character vectors of arguments' names.
#' @noRd
fail_unknown_argument <- function(unknown, known) {
  fail("argument", c(
    if (length(unknown) > 0) {
      "There is no argument called {.arg {unknown[1]}}."
    } else {
      "There are too many arguments without a name."
    },
    i = did_you_mean(unknown[1], known, "`"),
    i = paste0("The arguments are ", toString(paste0("`", known, "`")), ".")
  ))
}

#' @param packages A character vector of suggested packages.
#' @noRd
check_suggested <- function(packages) {
  absent <- packages[!vapply(packages, requireNamespace, NA, quietly = TRUE)]
  if (length(absent) > 0) {
    fail("package", c(
      "This needs {.pkg {absent}}, which {?is/are} not installed.",
      i = "Run {.code install.packages({deparse1(absent)})}."
    ))
  }
}

#' The user's function at some points, checked
#' @param truth A function.
#' @param at A double vector, or a matrix with a point in each row.
#' @noRd
true_values <- function(truth, at, arg = "truth") {
  if (!is.function(truth)) {
    fail_argument(truth, arg, "a function, such as `dnorm`")
  }
  values <- truth(at)
  if (!is.numeric(values) || length(values) != NROW(at)) {
    fail("argument", "{.arg {arg}} must return a number for each of the
                      {NROW(at)} points that it is given, not
                      {describe_value(values)}.")
  }
  as.double(values)
}

#' @param given Anything.
#' @param choices A character vector of the package's own names.
#' @param quote A string to put on each side of the suggestion.
#' @returns A question that suggests the nearest choice, or `NULL` if none is
#'   near: within a letter in three, or the same as far as the shorter goes.
#' @noRd
did_you_mean <- function(given, choices, quote) {
  if (!rlang::is_string(given) || !validEnc(given) || !nchar(given) %in% 1:50) {
    return(NULL)
  }
  given <- tolower(given)
  plain <- tolower(choices)
  # Two letters swapped are one slip, though they take two edits.
  letters_of <- function(text) lapply(strsplit(text, ""), sort)
  swapped <- letters_of(plain) %in% letters_of(given)
  slips <- drop(utils::adist(given, plain)) - swapped
  begun <- startsWith(plain, given) |
    (startsWith(given, plain) & nchar(plain) > 2)
  near <- which(begun | slips <= round(nchar(given) / 3))
  if (length(near) > 0) {
    nearest <- choices[near][which.min(slips[near])]
    paste0("Did you mean ", quote, nearest, quote, "?")
  }
}

#' Refuse a grouped data frame where the groups would be pooled
#' @noRd
check_ungrouped <- function(x, arg) {
  keys <- if (inherits(x, "grouped_df")) {
    setdiff(names(attr(x, "groups")), ".rows")
  } else if (is_lazy(x)) {
    dplyr::group_vars(x)
  }
  if (length(keys) > 0) {
    fail("groups", c(
      "{.arg {arg}} is grouped by {.val {keys}}, and this takes no groups.",
      i = "Pool them with {.fn dplyr::ungroup}, or take each in turn with
           {.fn dplyr::group_map}. The {.code fit_*()} functions and the
           summaries take groups."
    ))
  }
}
