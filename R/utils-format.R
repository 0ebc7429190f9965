# How numbers and objects are put into words.

shorten <- function(text, width = 40) {
  if (isTRUE(nchar(text, allowNA = TRUE) > width)) {
    paste0(substr(text, 1, width - 3), "...")
  } else {
    text
  }
}

shorten_each <- function(labels, ...) {
  vapply(labels, shorten, "", ..., USE.NAMES = FALSE)
}

#' The first few of some strings, as a list in words
#' @noRd
list_some <- function(labels, most) {
  if (length(labels) > most + 1) labels <- c(labels[seq_len(most)], "...")
  toString(labels)
}

big_mark <- function() {
  if (getOption("OutDec") == ",") " " else ","
}

format_count <- function(n) {
  format(n, big.mark = big_mark(), scientific = isTRUE(n >= 1e15), trim = TRUE)
}

#' @param noun A string whose plural takes an s.
#' @noRd
count_of <- function(n, noun) {
  paste0(format_count(n), " ", noun, if (n != 1) "s")
}

format_number <- function(x, digits = 4) {
  vapply(x, format, "", digits = digits, big.mark = big_mark(), scientific = 4)
}

format_percent <- function(share) {
  paste0(format_number(100 * share, 2), "%")
}

#' Positions, with digits enough to tell them apart
#' @noRd
format_position <- function(x, unit = NULL) {
  if (is_calendar(unit)) {
    return(format(with_unit(x, unit)))
  }
  if (is_clock(unit) && all(is.finite(x))) {
    return(format_clock(x))
  }
  if (has_named_places(unit)) {
    return(format_on_dial(x, unit$circle))
  }
  format_width(x, unit, digits_to_differ(x))
}

#' Seconds as hours, minutes and seconds, to the millisecond
#' @noRd
format_clock <- function(seconds) {
  size <- round(abs(seconds), 3)
  minutes <- size %/% 60
  shown <- sprintf(
    "%s%02.0f:%02.0f:%06.3f", ifelse(seconds < 0, "-", ""), minutes %/% 60,
    minutes %% 60, size %% 60
  )
  sub("[.]000$|0+$", "", shown)
}

digits_to_differ <- function(x) {
  finite <- x[is.finite(x)]
  digits <- 4
  if (length(unique(finite)) > 1) {
    digits <- digits + log10(max(abs(finite)) / diff(range(finite)))
  }
  min(max(floor(digits), 4), 15)
}

format_width <- function(x, unit = NULL, digits = 4) {
  trimws(paste(format_number(x, digits), unit_name(unit)))
}

percent_names <- function(probs) {
  percents <- 100 * probs
  # The usual whole numbers need none of formatC()'s time.
  if (!anyNA(probs) && all(percents == floor(percents))) {
    return(sprintf("%d%%", as.integer(percents)))
  }
  labels <- sprintf("%s%%", formatC(percents, format = "fg", digits = 7))
  replace(trimws(labels), is.na(probs), "")
}

#' One line on how much data there was
#' @param x An object with the fields of `sample_fields()`.
#' @param drops_infinite A flag: whether infinite values were left out.
#' @noRd
describe_data <- function(x, drops_infinite = TRUE) {
  joint <- is.matrix(x$range)
  ends <- if (!joint) format_position(x$range, x$unit)
  left_out <- c(
    if (x$n_missing > 0) {
      count_of(x$n_missing, if (joint) "incomplete row" else "missing value")
    },
    if (drops_infinite && x$n_infinite > 0) {
      count_of(x$n_infinite, "infinite value")
    }
  )
  c(
    Data = if (joint) {
      paste0(
        count_of(x$n, "row"), " of ", count_of(length(x$names), "variable"),
        " (", list_some(x$names, 3), ")"
      )
    } else if (on_circle(x)) {
      paste(count_of(x$n, "value"), "on", describe_circle(x$unit))
    } else {
      paste0(count_of(x$n, "value"), ", from ", ends[1], " to ", ends[2])
    },
    Weights = switch(x$weight_type %||% "none",
      frequency = "frequencies",
      sampling = paste(
        "sampling, worth", format_number(x$n_effective), "equal values"
      )
    ),
    `Left out` = if (length(left_out) > 0) paste(left_out, collapse = " and ")
  )
}

#' @param method A string: a method's name, `"given"` or `"function"`.
#' @param label A string: the method in words.
#' @noRd
describe_choice <- function(method, label) {
  switch(method,
    given = "you",
    `function` = "your function",
    marginal = "the estimate of all the variables",
    paste0(label, " (\"", method, "\")")
  )
}

#' Print a title over aligned facts
#' @param facts A named character vector.
#' @noRd
print_facts <- function(title, facts) {
  labels <- format(paste0("  ", names(facts), ": "))
  indent <- strrep(" ", nchar(labels[1]))
  width <- max(getOption("width") - nchar(indent), 30)
  lines <- Map(
    function(label, fact) {
      paste0(
        label, paste(strwrap(fact, width), collapse = paste0("\n", indent))
      )
    },
    labels, facts
  )
  writeLines(c(title, unlist(lines, use.names = FALSE)))
}

notes_as_facts <- function(notes) {
  stats::setNames(as.character(notes), rep("Note", length(notes)))
}

#' Values beside their variables' names, as in "a 1.2, b 3.4"
#' @noRd
list_by_name <- function(names, shown) list_some(paste(names, shown), 5)

#' What the positions on a circle count, in words
#' @noRd
describe_circle <- function(unit) {
  circle <- unit$circle
  size <- format_width(circle$period, unit)
  if (is.null(circle$cycle)) {
    return(paste("a circle of", size))
  }
  start <- c(day = "midnight", week = "Monday", year = "1 January")
  paste0(
    "a ", circle$cycle, " of ", size,
    if (circle$dial != "numbers") {
      paste0(" (", circle$first, " is ", start[[circle$cycle]], ")")
    }
  )
}
