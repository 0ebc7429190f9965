# The summaries of each variable in each group, which the core finds together.

#' Summarise each variable in each group
#' @param input A result of `read_grouped_call()`.
#' @param request A list of the `probs` and their `type`; perhaps `mad = TRUE`,
#'   or the `coef` of a box's whiskers. Or else `circular = TRUE`, with any
#'   `period` that the user gave.
#' @returns A list with the fields of `cpp_summarise()`, which run through the
#'   groups for each variable in turn; each summary's `variable`, `group` and
#'   the name of its unit, as `units`; the `unit`, if all share one, or else
#'   the variables' `mixed_units`; and the groups' `keys`.
#' @noRd
summarise_groups <- function(input, request) {
  na.rm <- check_flag(input$arguments$na.rm %||% FALSE, "na.rm")
  if (is_counts(input$x) && is.null(input[["by"]])) {
    counts <- read_counts(input$x, input$weights, input$name)
    input[c("x", "weights")] <- counts[c("x", "weights")]
    input$arguments$weight_type <- counts$weight_type
  }
  check_no_counts(input$x)
  weight_type <- check_weight_type(input$arguments$weight_type %||% "sampling")
  circular <- isTRUE(request$circular)
  variables <- as_variables(input$x, input$name, circular)
  units <- lapply(variables, unit_of)
  if (circular) {
    read <- Map(read_circle, variables, list(request$period), names(variables))
    variables <- lapply(read, `[[`, "values")
    units <- lapply(read, `[[`, "unit")
  }
  groups <- if (!is.null(input[["by"]])) groups_of(input, lengths(variables))
  check_group_rows(nlevels(groups) * length(variables), length(request$probs))
  for (rows in unique(lengths(variables))) {
    weights <- check_group_weights(input, rows)
  }
  found <- Map(function(values, unit) {
    # Only a scan of the whole can tell whether digits are lost.
    if (inherits(values, "integer64")) {
      new_sample(values, weights, weight_type, TRUE, input$name)
    }
    columns <- list(
      values = values, weights = weights,
      weighting = if (is.null(weights)) "none" else weight_type
    )
    if (circular) {
      run_core(cpp_summarise_directions, columns, groups, unit$circle$period)
    } else {
      run_core(cpp_summarise, columns, groups, request)
    }
  }, variables, units)
  found <- join_summaries(found, units)
  if (!na.rm) caution_missing(sum(found$n_missing))
  found$counted <- !is.null(weights) && weight_type == "frequency"
  with_groups(found, groups)
}

#' @param found A list of results of `cpp_summarise()`, named by variable.
#' @param units A list of their units.
#' @noRd
join_summaries <- function(found, units) {
  size <- length(found[[1]]$n)
  for (i in seq_along(found)[-1]) {
    found[[i]]$out_group <- found[[i]]$out_group + (i - 1) * size
  }
  joined <- if (length(found) == 1) {
    lapply(found[[1]], as.vector)
  } else {
    lapply(stats::setNames(nm = names(found[[1]])), function(field) {
      unlist(lapply(found, `[[`, field), use.names = FALSE)
    })
  }
  joined$quantiles <- matrix(joined$quantiles, ncol = length(joined$n))
  joined$quantiles[, joined$n == 0] <- NA
  names <- vapply(units, function(unit) unit_name(unit) %||% "", "")
  shared <- length(unique(units)) == 1
  c(joined, list(
    variable = rep(names(found), each = size),
    units = rep(unname(names), each = size),
    unit = if (shared) units[[1]],
    mixed_units = if (!shared) stats::setNames(units, names(found))
  ))
}

#' @param groups A result of `groups_of()`, or `NULL`.
#' @noRd
with_groups <- function(found, groups) {
  if (is.null(groups)) {
    return(found)
  }
  places <- rep_len(seq_len(nlevels(groups)), length(found$n))
  c(found, list(
    keys = attr(groups, "keys"),
    group = structure(places, levels = levels(groups), class = "factor")
  ))
}

#' @returns A named list of vectors that `as_numbers()` has passed.
#' @noRd
as_variables <- function(x, name, circular = FALSE) {
  if (is.matrix(x) && ncol(x) > 1) {
    x <- as.data.frame(if (is.object(x)) read_class(x, "x") else x)
  }
  if (!is.list(x) || inherits(x, c("POSIXlt", "sandpile_sketch"))) {
    values <- as_numbers(x, "x", circular)
    return(stats::setNames(list(values), column_name(x) %||% name))
  }
  x <- as.list(x)
  if (length(x) == 0) fail("empty", "{.arg x} has no columns.")
  names(x) <- ifelse(rlang::names2(x) == "", seq_along(x), rlang::names2(x))
  x <- x[!is_left_out(x)]
  Map(as_numbers, x, names(x), circular)
}

#' A label for each summary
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
