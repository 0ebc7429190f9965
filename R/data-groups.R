# Splitting data into variables and groups.

#' A sample for each variable and group
#' @param x A vector, matrix, data frame or list.
#' @param by What `split_rows()` accepts, or the names of columns of `x`.
#' @returns A list of `samples`, and each one's `variable` and `group`.
#' @noRd
split_samples <- function(x, by, weights, weight_type, na.rm, name) {
  check_flag(na.rm, "na.rm")
  if (is.data.frame(x) && is.character(by) && all(by %in% names(x))) {
    grouping <- by
    by <- x[grouping]
    x <- x[setdiff(names(x), grouping)]
  }
  variables <- as_variables(x, name)
  rows <- if (!is.null(by)) split_rows(by, lengths(variables))
  samples <- Map(function(values, name) {
    # A bad weight is reported by its place in the whole, not in its group.
    whole <- new_sample(values, weights, weight_type, TRUE, name)
    if (is.null(rows)) {
      return(list(whole))
    }
    lapply(rows, function(i) {
      new_sample(values[i], whole$weights[i], weight_type, TRUE, name)
    })
  }, variables, names(variables))
  samples <- unname(unlist(samples, recursive = FALSE))
  if (length(samples) == 0) {
    fail("empty", "{.arg x} is empty: there are no groups.")
  }
  if (!na.rm) caution_missing(sum(vapply(samples, `[[`, 0, "n_missing")))
  list(
    samples = samples,
    variable = vapply(samples, `[[`, "", "name"),
    group = rep(names(rows), length(variables))
  )
}

#' @returns A named list of vectors that `as_numbers()` has passed.
#' @noRd
as_variables <- function(x, name) {
  if (is.matrix(x) && ncol(x) > 1) x <- as.data.frame(x)
  if (!is.list(x) || inherits(x, c("POSIXlt", "sandpile_sketch"))) {
    return(stats::setNames(list(as_numbers(x, "x")), column_name(x) %||% name))
  }
  x <- as.list(x)
  if (length(x) == 0) fail("empty", "{.arg x} has no columns.")
  names(x) <- ifelse(rlang::names2(x) == "", seq_along(x), rlang::names2(x))
  is_text <- vapply(x, function(v) is.character(v) || is.factor(v), NA)
  if (any(is_text) && !all(is_text)) {
    cli::cli_inform(
      "Left out {.val {names(x)[is_text]}}, which {?is/are} not numbers.",
      class = "sandpile_message"
    )
    x <- x[!is_text]
  }
  Map(as_numbers, x, names(x))
}

#' The rows of each group: the one splitter
#'
#' Groups are labelled and ordered as by [split()]. Rows whose key is missing
#' form a group of their own, and groups whose labels clash stay apart.
#' @param by A vector, or a list of vectors to cross.
#' @param rows Numbers: the length that they must have.
#' @returns A named list of vectors of row numbers.
#' @noRd
split_rows <- function(by, rows = NROW(by)) {
  groups <- as_groups(by, rows)
  split(seq_along(groups), groups)
}

#' Each row's group, as a factor
#' @noRd
as_groups <- function(by, rows) {
  keys <- if (is.list(by) && !inherits(by, "POSIXlt")) by else list(by)
  wrong <- !vapply(keys, is.atomic, NA) | lengths(keys) != rows[1]
  if (length(keys) == 0 || any(wrong) || any(rows != rows[1])) {
    fail("argument", c(
      "{.arg by} must give a group for each of the {format_count(max(rows))}
       rows, not be {describe_value(by)}.",
      i = "For a data frame it may also name columns."
    ))
  }
  keys <- lapply(unname(keys), function(key) {
    key <- addNA(as.factor(key), ifany = TRUE)
    labels <- replace(levels(key), is.na(levels(key)), "(missing)")
    structure(as.integer(key), levels = make.unique(labels), class = "factor")
  })
  if (length(keys) == 1) {
    return(keys[[1]])
  }
  firsts <- row_groups(lapply(keys, as.integer))
  distinct <- unique(firsts)
  distinct <- distinct[do.call(order, rev(lapply(keys, `[`, distinct)))]
  labels <- do.call(paste, c(lapply(keys, `[`, distinct), sep = "."))
  factor(firsts, distinct, make.unique(labels))
}

#' A label for each sample of a `split_samples()` result
#' @noRd
sample_labels <- function(variable, group) {
  if (is.null(group)) {
    variable
  } else if (length(unique(variable)) == 1) {
    as.character(group)
  } else {
    paste(variable, group, sep = ": ")
  }
}

#' The unit that all the samples share, or `NULL`
#' @noRd
shared_unit <- function(samples) {
  units <- unique(lapply(samples, `[[`, "unit"))
  if (length(units) == 1) units[[1]]
}

#' As `split_samples()`, for a sketch or a list of them; otherwise `NULL`
#' @noRd
split_sketches <- function(x, by, weights) {
  several <- !missing(x) && rlang::is_bare_list(x) && length(x) > 0 &&
    all(vapply(x, is_sketch, NA))
  if (!several && !is_sketch(x)) {
    return(NULL)
  }
  if (!is.null(by)) {
    fail(
      "argument", "A sketch cannot be split {.arg by} groups: sketch each one."
    )
  }
  samples <- lapply(
    if (several) unname(x) else list(x), sample_or_sketch, weights
  )
  list(
    samples = samples, variable = vapply(samples, `[[`, "", "name"),
    group = if (several) names(x) %||% seq_along(x)
  )
}

formula_frame <- function(formula, data) {
  if (length(formula) != 3) {
    fail("argument", "The formula needs both sides, as in {.code y ~ group}.")
  }
  withCallingHandlers(
    stats::model.frame(formula, data, na.action = stats::na.pass),
    error = function(error) {
      fail("argument", "Cannot find the formula's variables.", parent = error)
    }
  )
}
