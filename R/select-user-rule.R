# A function given in place of a method's name.

#' Call a user's rule on the data
#' @param rule A function of the values, and perhaps of `weights`.
#' @noRd
apply_rule <- function(rule, sample, arg) {
  check_sketch_gives(sample, "a function's choice", "Name a method.", TRUE)
  rows <- finite_rows(sample)
  call_rule(rule, rows$values, rows$weights, sample$weighting, arg)
}

apply_table_rule <- function(rule, table) {
  values <- array(table$values, dim(table$values), list(NULL, table$names))
  weighted <- is_counted(table) || !is.null(table$shares)
  call_rule(rule, values, if (weighted) table$weights, table$weight_type, "bw")
}

#' Give a rule the weights if it takes them, or else rows repeated by frequency
#' @param values A double vector or matrix.
#' @param weights A double vector, or `NULL`.
#' @noRd
call_rule <- function(rule, values, weights, weight_type, arg) {
  takes <- names(formals(rule))
  if (is.null(weights)) {
    return(rule(values))
  }
  if (all(c("weights", "weight_type") %in% takes)) {
    return(rule(values, weights = weights, weight_type = weight_type))
  }
  if ("weights" %in% takes) {
    return(rule(values, weights = weights))
  }
  if (weight_type == "frequency" &&
    sum(weights) * NCOL(values) <= limits$listed) {
    rows <- rep(seq_along(weights), weights)
    if (is.matrix(values)) {
      return(rule(values[rows, , drop = FALSE]))
    }
    return(rule(values[rows]))
  }
  caution("weights_ignored", c(
    "The function given as {.arg {arg}} chose without the weights.",
    i = "Give it an argument called {.arg weights}, or name a method."
  ))
  rule(values)
}
