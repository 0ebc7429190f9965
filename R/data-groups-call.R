# From a call with `by`, a formula or a grouped data frame to its data, its keys
# and its other arguments.

#' Might the calling function's arguments hold groups?
#'
#' `by` and `data` are not evaluated, since they may name columns.
#' @param x The caller's `x`.
#' @param frame The caller's environment.
#' @noRd
has_groups <- function(x, frame = parent.frame()) {
  !is.null(substitute(by, frame)) || !is.null(substitute(data, frame)) ||
    (!missing(x) && !is.atomic(x) &&
      (inherits(x, c("formula", "grouped_df")) || is_sketch_list(x) ||
        is_lazy(x)))
}

#' Read the call of a function that takes `x`, `by`, `data` and `weights`
#' @param frame The environment of that call.
#' @param route A string: what to make of a lazy table; see `read_lazy_call()`.
#' @returns A list of the data `x`, its `name` and `weights`; `by`, a named list
#'   of keys or `NULL`, and its `by_name`; and the other `arguments` that were
#'   given, by their full names.
#' @noRd
read_grouped_call <- function(frame, route = "each") {
  if (eval(quote(missing(x)), frame)) fail_no_x()
  data <- check_data(frame$data)
  x <- if (is_lazy(data)) {
    unless_columns(substitute(x, frame), frame, data)
  } else {
    in_columns("x", frame, data)$value
  }
  given <- if (do.call(nargs, list(), envir = frame) == 1) {
    list(arguments = list(), took_by = FALSE)
  } else {
    given_arguments(frame, inherits(x, "formula") && is.null(data))
  }
  data <- data %||% given$data
  if (is_lazy(data) || is_lazy(x)) {
    return(read_lazy_call(frame, if (is_lazy(x)) x else data, x, given, route))
  }
  read_rows_call(frame, data, x, given)
}

#' As `read_lazy_call()`, for data in memory
#' @noRd
read_rows_call <- function(frame, data, x, given) {
  labels <- list(x = substitute(x, frame), by = substitute(by, frame))
  input <- list(x = x, name = label_of(labels$x), arguments = given$arguments)
  sides <- if (inherits(x, "formula")) read_formula(x, data)
  if (!is.null(sides)) {
    input$x <- sides$x
    input$name <- list_some(colnames(sides$x), 3)
  }

  # A data frame given as `x` gives up the columns that have another job.
  source <- data %||% if (is.data.frame(x)) x
  first <- !is.null(data) || inherits(x, "grouped_df")
  keys <- if (!given$took_by) {
    read_by(in_columns("by", frame, source, first), labels$by, source)
  }
  weights <- in_columns("weights", frame, source, first)
  if (rlang::is_string(weights$value) && weights$value %in% names(source)) {
    weights <- list(value = source[[weights$value]], columns = weights$value)
  }
  inherent <- grouped_columns(source)
  if (is.null(data) && is.data.frame(x)) {
    used <- c(names(inherent), keys$columns, weights$columns)
    if (length(used) > 0) input$x <- without_columns(x, used)
  }
  all <- c(sides$by, keys$by)
  all <- c(all, inherent[setdiff(names(inherent), names(all))])
  input$weights <- weights$value
  if (length(all) > 0) {
    input$by <- stats::setNames(all, make.unique(names(all)))
    only_by <- length(all) == length(keys$by) && is.null(keys$columns)
    input$by_name <- if (only_by) label_of(labels$by) else toString(names(all))
  }
  input
}

#' The call's `x`, or `NULL` if it is made of a lazy table's columns
#' @noRd
unless_columns <- function(typed, frame, table) {
  if (!any(free_names(typed) %in% column_names(table))) frame$x
}

check_data <- function(data) {
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    fail_argument(data, "data", "a data frame")
  }
  data
}

#' The arguments that a call gave, but for those that say what the data are
#'
#' After a formula, the data may come first among those without a name. The
#' others then move up to the places that they would have had.
#' @param after_formula A flag: may that be so?
#' @returns A list of the `arguments`, any `data`, and whether it `took_by`'s
#'   place.
#' @noRd
given_arguments <- function(frame, after_formula) {
  place <- Position(function(f) identical(f, frame), sys.frames())
  f <- sys.function(place)
  call <- match.call(
    function(...) NULL, sys.call(place),
    envir = do.call(parent.frame, list(), envir = frame)
  )
  # Each argument is replaced by its position, and matched as R would match it.
  call[-1] <- as.list(seq_len(length(call) - 1))
  places <- unlist(as.list(match.call(f, call))[-1])
  formal <- names(places) %in% names(formals(f))
  value_of <- function(i) {
    j <- match(i, places)
    name <- if (formal[j]) names(places)[j] else paste0("..", sum(!formal[1:j]))
    eval(as.name(name), frame)
  }
  unnamed <- setdiff(which(rlang::names2(call)[-1] == ""), places[["x"]])
  data <- if (after_formula && length(unnamed) > 0) value_of(unnamed[1])
  data <- if (is.list(data) || is.matrix(data) || is.environment(data)) data
  moved <- places
  if (!is.null(data)) {
    moved <- unlist(as.list(match.call(f, call[-(unnamed[1] + 1)]))[-1])
    # In a summary `by` comes second, and the data simply stand in its place.
    second <- names(formals(f))[2] == "by"
    if (second && isTRUE(places["by"] == unnamed[1])) moved <- places
  }
  moved <- moved[!names(moved) %in% c("x", "by", "data", "weights")]
  empty <- vapply(names(moved), function(name) {
    name %in% names(formals(f)) && identical(moved[name], places[name]) &&
      eval(call("missing", as.name(name)), frame)
  }, NA)
  list(
    arguments = lapply(moved[!empty], value_of), data = check_data(data),
    took_by = !is.null(data) && isTRUE(places["by"] == unnamed[1])
  )
}

#' An argument's value, where it may mention columns
#' @param arg A string: the argument's name in `frame`.
#' @param first A flag: does a column come before a variable of the same name?
#' @returns A list of the `value`, and the `columns` that it came from.
#' @noRd
in_columns <- function(arg, frame, source, first = TRUE) {
  typed <- do.call(substitute, list(as.name(arg), frame))
  columns <- if (!is.null(source)) intersect(free_names(typed), names(source))
  if (length(columns) > 0) {
    quoted <- eval(as.call(list(rlang::enquo0, as.name(arg))), frame)
    caller <- rlang::quo_get_env(quoted)
    columns <- Filter(function(name) {
      first || mode(get0(name, caller)) %in% c("NULL", "function")
    }, columns)
  }
  if (length(columns) == 0) {
    return(list(value = get(arg, frame)))
  }
  values <- lapply(stats::setNames(nm = columns), function(name) source[[name]])
  value <- eval(rlang::quo_get_expr(quoted), values, caller)
  list(value = value, columns = columns)
}

#' @param given A result of `in_columns()`.
#' @param label The expression that the user typed.
#' @returns A list of the named keys `by`, and the `columns` that gave them.
#' @noRd
read_by <- function(given, label, source) {
  by <- given$value
  if (is.null(by)) {
    return(NULL)
  }
  if (is.character(by) && length(by) > 0 && all(by %in% names(source))) {
    return(list(by = as.list(source)[unique(by)], columns = by))
  }
  if (rlang::is_formula(by, lhs = FALSE)) {
    keys <- as.list(formula_frame(by, source, 2))
    return(list(by = keys[seq_along(keys)], columns = all.vars(by)))
  }
  keys <- as_key_list(by)
  if (length(keys) == 0) fail_argument(by, "by", "one or more keys")
  typed <- if (rlang::is_call(label, "list")) as.list(label)[-1] else c(label)
  list(
    by = stats::setNames(keys, key_names(keys, typed)), columns = given$columns
  )
}
