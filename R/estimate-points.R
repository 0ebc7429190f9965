# Between the values that users see and the doubles that the methods use.

fitted_points <- function(fit) {
  if (!is.null(fit[["table"]])) {
    points <- table_points(fit$table)
    return(if (is_joint(fit)) points else points[, 1])
  }
  if (!keeps_data(fit)) fail_no_data()
  as_positions(fit$sample$values, "x", NULL)
}

#' Read the points that a user gave
#'
#' The `labels` of point masses are the `values` that stand `at` some points,
#' and the `input` that is understood: `"labels"`, `"numbers"` or `"either"`. An
#' unknown label becomes a point below them all.
#' @param arg A string: the argument's name.
#' @noRd
points_for <- function(fit, x, arg) {
  if (is_joint(fit)) {
    return(match_columns(x, fit$table, arg))
  }
  x <- fitted_column(fit, x, arg)
  labels <- point_masses_of(fit)$labels
  by_label <- switch(labels$input %||% "numbers",
    labels = TRUE,
    numbers = FALSE,
    either = !is.null(categories_of(x))
  )
  if (!by_label) {
    return(as_positions(x, arg, fit$unit))
  }
  x <- single_column(x, arg)
  points <- c(labels$at[1] - 1, labels$at)
  replace(points[match(x, labels$values, nomatch = 0) + 1], is.na(x), NA)
}

#' Points in the classes that the data had
#' @noRd
as_data_values <- function(fit, x) {
  if (!is_joint(fit)) {
    labels <- point_masses_of(fit)$labels
    if (is.null(labels)) {
      return(with_unit(x, fit$unit))
    }
    return(labels$values[match(x, labels$at)])
  }
  if (all(vapply(fit$table$units, is.null, NA))) {
    return(array(x, dim(x), list(NULL, fit$names)))
  }
  as_table_frame(x, fit$table)
}

fitted_column <- function(fit, x, arg) {
  if (length(dim(x)) != 2 || ncol(x) == 1) {
    return(x)
  }
  bare_name <- sub("^.*[$]`?([^`]*)`?$", "\\1", fit$name)
  column <- intersect(c(fit$name, bare_name), colnames(x))
  if (length(column) == 0) {
    fail("type", c(
      "{.arg {arg}} has no column called {.val {bare_name}}.",
      i = "Give the points as a vector."
    ))
  }
  x[, column[1], drop = FALSE]
}
