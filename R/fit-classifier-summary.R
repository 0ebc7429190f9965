#' Cross-validated errors of a classifier
#'
#' Deals each class's observations into folds, and classifies each fold with a
#' classifier fitted afresh, bandwidths and all, to the others.
#'
#' @param object A result of [fit_classifier()].
#' @param folds A whole number. As many as there are observations leaves one out
#'   at a time, which is the default for up to 500 with the `"normal"`
#'   estimator. Otherwise the default is 10.
#' @param ... Must be empty.
#' @returns A list with the `confusion` table of true against predicted classes,
#'   the `accuracy`, and the number of `folds`.
#' @examples
#' summary(fit_classifier(Species ~ ., iris, "normal"), folds = 5)
#' @export
summary.sandpile_classifier <- function(object, folds = NULL, ...) {
  object <- current_format(object)
  check_no_dots(...)
  table <- object$table
  folds <- folds %||%
    if (object$estimator == "normal" && table$n <= 500) table$n else 10
  folds <- min(check_count(folds, "folds", 2, limits$folds), table$n)
  counted <- is_counted(table)
  counts <- if (counted) table$weights else rep(1, length(object$y))
  each <- if (counted || is.null(table$shares)) 1 else table$shares * table$n
  # Observations are numbered class by class and dealt round like cards, so a
  # row with a frequency may have some in each fold.
  dealt <- replace(counts, order(object$y), cumsum(counts[order(object$y)]))

  tick <- progress_ticker()
  confusion <- 0
  for (fold in seq_len(folds)) {
    held <- (dealt - fold) %/% folds - (dealt - counts - fold) %/% folds
    predicted <- classify_held(object, held > 0, (counts - held) * each)
    cells <- list(
      true = object$y[held > 0], predicted = factor(predicted, object$levels)
    )
    weights <- (held * each)[held > 0]
    confusion <- confusion + tapply(weights, cells, sum, default = 0)
    tick(fold / folds)
  }
  fields <- list(
    confusion = as.table(confusion),
    accuracy = sum(diag(confusion)) / sum(confusion),
    folds = folds, n = table$n, response = object$response,
    estimator = object$estimator
  )
  new_object(fields, "sandpile_classifier_summary")
}

#' @param held A logical vector: the rows to classify.
#' @param weights A double vector: what remains of each row to fit to.
#' @noRd
classify_held <- function(fit, held, weights) {
  rows <- which(weights > 0)
  y <- droplevels(fit$y[rows])
  rest <- table_rows(fit$table, rows, weights[rows])
  if (all(constant_columns(rest))) {
    return(rep(names(which.max(tapply(weights[rows], y, sum))), sum(held)))
  }
  settings <- fit$settings
  settings$arguments <- override(
    settings$arguments, class_estimator(settings)$undrawn
  )
  model <- train_classes(rest, y, settings)
  logs <- log_posteriors(model, fit$table$values[held, , drop = FALSE])
  model$levels[max.col(logs, "first")]
}

#' @export
as.data.frame.sandpile_classifier_summary <- function(x, ...) {
  x <- current_format(x)
  as.data.frame(x$confusion, responseName = "count")
}

describe_accuracy <- function(x) {
  c(
    Densities = class_estimator(x["estimator"])$label,
    Tested = if (x$folds == x$n) {
      "leaving out one at a time"
    } else {
      paste("on", x$folds, "folds, each left out in turn")
    },
    Right = paste0(
      format_number(sum(diag(x$confusion))), " of ", format_count(x$n), " (",
      format_number(100 * x$accuracy, 3), "%)"
    )
  )
}

#' @export
print.sandpile_classifier_summary <- function(x, ...) {
  x <- current_format(x)
  print_facts(paste("Classifier of", x$response), describe_accuracy(x))
  print(round(x$confusion, 1))
  invisible(x)
}
