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
