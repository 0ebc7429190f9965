# Covariance matrices: their checks, and the scales that they define.

sample_cov <- function(table) table$cov * table$size / (table$size - 1)

constant_columns <- function(table) {
  apply(table$range, 2, function(ends) is_constant(list(range = ends))) |
    !(diag(table$cov) > 0)
}

#' @param what A string: what was to be found.
#' @param remedy A cli template, or `NULL`.
#' @noRd
check_table_spread <- function(table, what, remedy = NULL) {
  if (!(table$size > 1)) {
    fail("too_few", c("Cannot find {what} from a single row.", i = remedy))
  }
  constant <- table$names[constant_columns(table)]
  if (length(constant) > 0) {
    fail("constant", c(
      "Cannot find {what}: {.val {constant}} {?is/are} constant.",
      i = remedy
    ))
  }
}

#' @returns A sentence on why the covariance is singular, or `NULL`.
#' @noRd
singular_reason <- function(table) {
  dependent <- table$names[dependent_columns(table$cov)]
  if (nrow(table$values) <= length(table$names)) {
    paste0(
      "There are only ", count_of(nrow(table$values), "row"), " for ",
      length(table$names), " columns, so the covariance is singular."
    )
  } else if (length(dependent) > 0) {
    paste0(
      "The columns ", toString(dQuote(dependent, FALSE), 200),
      " are linearly dependent, so the covariance is singular."
    )
  }
}

check_full_rank <- function(table, remedy) {
  reason <- singular_reason(table)
  if (!is.null(reason)) fail("singular", c("{reason}", i = remedy))
}

#' Check a covariance matrix from the user, and order it as the `names` are
#' @noRd
check_covariance <- function(x, arg, names) {
  d <- length(names)
  if (!is.numeric(x) || !identical(dim(x), c(d, d)) || !all(is.finite(x))) {
    fail_argument(x, arg, paste("a", d, "by", d, "matrix of finite numbers"))
  }
  order <- match(names, colnames(x))
  x <- unname(if (anyNA(order)) x else x[order, order]) + 0
  scales <- sqrt(pmax(diag(x), 0))
  usable <- all(scales > 1e-145 & scales < 1e145) &&
    max(abs(x - t(x)) / outer(scales, scales)) < 1e-8 &&
    !any(dependent_columns(x))
  if (!usable) {
    fail("argument", "{.arg {arg}} must be symmetric and positive definite, with
                      variances from 1e-290 to 1e290.")
  }
  (x + t(x)) / 2
}
