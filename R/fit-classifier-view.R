#' The classes' numbers, and `NA` where every density is 0
#' @noRd
decisions <- function(model, points) {
  logs <- log_posteriors(model, points)
  replace(max.col(logs, "first"), attr(logs, "unreached"), NA)
}

#' The fields of a table in one or two variables, and the `model` for them
#' @noRd
classifier_view <- function(fit, vars) {
  table <- fit$table
  if (is.null(vars)) {
    shares <- table_shares(table)
    between <- colSums(
      rowsum(
        shares * sweep(table$values, 2, table$mean), fit$y
      )^2 / drop(rowsum(shares, fit$y))
    )
    vars <- sort(
      utils::head(
        fit$columns[order(-(between / diag(table$cov))[fit$columns])], 2
      )
    )
  }
  columns <- check_vars(vars, fit$names)
  if (length(columns) > 2) fail_argument(vars, "vars", "one or two variables")
  if (identical(columns, seq_along(fit$names))) {
    whole <- list(model = fit, title = "Decision regions")
    return(c(table_fields(table), whole))
  }
  table <- table_columns(table, columns)
  check_table_spread(table, "decision regions")
  settings <- fit$settings
  settings$arguments <- lapply(settings$arguments, function(value) {
    if (is.matrix(value)) {
      return(value[columns, columns])
    }
    if (length(value) == length(fit$names)) value[columns] else value
  })
  title <- paste(
    "Decision regions, from", length(columns), "of", length(fit$names),
    "variables"
  )
  c(
    table_fields(table),
    list(model = train_classes(table, fit$y, settings), title = title)
  )
}
