# Between the values that users see and the doubles that the methods use.

fitted_points <- function(fit) {
  if (!is.null(fit[["table"]])) {
    points <- table_points(fit$table)
    return(if (is_joint(fit)) points else points[, 1])
  }
  if (is.null(fit$sample) || !is.null(fit$sample[["sketch"]])) fail_no_data()
  as_positions(fit$sample$values, "x", NULL)
}

points_for <- function(fit, x, arg) UseMethod("points_for")

as_data_values <- function(fit, x) UseMethod("as_data_values")

#' @export
points_for.sandpile_estimate <- function(fit, x, arg) {
  as_positions(fitted_column(fit, x, arg), arg, fit$unit)
}

#' @export
as_data_values.sandpile_estimate <- function(fit, x) {
  with_unit(x, fit$unit)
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
