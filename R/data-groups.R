# Splitting data into variables and groups.

#' A sample for each variable and group
#' @param x A vector, matrix, data frame or list.
#' @param by What `as_groups()` accepts, or the names of columns of `x`.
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
  groups <- if (!is.null(by)) as_groups(by, length(variables[[1]]))
  rows <- if (!is.null(groups)) split(seq_along(groups), groups)
  samples <- Map(function(values, name) {
    if (is.null(groups)) {
      return(list(new_sample(values, weights, weight_type, TRUE, name)))
    }
    # A bad weight is reported by its place in the whole, not in its group.
    whole <- new_sample(values, weights, weight_type, TRUE, name)
    as_groups(groups, length(values))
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
    group = rep(levels(groups), length(variables))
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

#' @param by A vector, or a list of vectors to cross.
#' @param rows A number: the length that they must have.
#' @returns A factor. Rows whose group is missing form a group of their own.
#' @noRd
as_groups <- function(by, rows) {
  parts <- if (is.list(by) && !inherits(by, "POSIXlt")) by else list(by)
  wrong <- !vapply(parts, is.atomic, NA) | lengths(parts) != rows
  if (length(parts) == 0 || any(wrong)) {
    fail("argument", c(
      "{.arg by} must give a group for each of the {format_count(rows)} rows,
       not be {describe_value(by)}.",
      i = "For a data frame it may also name columns."
    ))
  }
  factors <- lapply(parts, function(part) {
    groups <- addNA(as.factor(part), ifany = TRUE)
    levels(groups)[is.na(levels(groups))] <- "(missing)"
    groups
  })
  if (length(factors) == 1) factors[[1]] else interaction(factors, drop = TRUE)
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
