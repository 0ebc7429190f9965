#' Cross-validated errors of a classifier
#'
#' Deals each class's observations into folds, and classifies each fold with a
#' classifier fitted afresh, bandwidths, calibration and all, to the others.
#' So ten folds take about ten times as long as the fit did. Fewer `folds` are
#' quicker, as is a classifier whose `bw` was given.
#'
#' The *log-loss* judges the probabilities: it is the average of minus the
#' natural logarithm of the probability that was given to the true class. It is
#' 0 for a classifier that is always sure and right, and a confident mistake
#' costs much. A useful classifier does better than giving every row the
#' classes' shares of the data. A class with one observation cannot be learnt
#' while that is left out, so it is then given that observation's share.
#'
#' @param object A result of [fit_classifier()].
#' @param folds A whole number. As many as there are observations leaves one out
#'   at a time, which is the default for up to 500 with the `"normal"`
#'   estimator, if there are no categories. Otherwise the default is 10, or 3
#'   for over 20,000 rows that need calibrating. Kernel estimates of three or
#'   more variables are then also fitted to only 10,000 of the rows outside each
#'   fold, which errs on the side of caution; give `folds` to use them all.
#' @param ... Must be empty.
#' @returns A list with the `confusion` table of true against predicted classes,
#'   the `accuracy`, the `log_loss`, that of the classes' shares in
#'   `baseline_log_loss`, and the number of `folds`. Its `calibration` is a data
#'   frame with a row for each range of probabilities: their number `n`, their
#'   mean `predicted`, the share `observed` to come true, and Wilson's 95%
#'   interval for that, from `lower` to `upper`. With two classes those are the
#'   second's probabilities, and otherwise every class's.
#'
#'   `plot()` draws the confusion table, or with `type = "calibration"` the
#'   calibration.
#' @references
#' Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules,
#' prediction, and estimation. *Journal of the American Statistical
#' Association*, 102, 359--378.
#'
#' Stone, M. (1974). Cross-validatory choice and assessment of statistical
#' predictions. *Journal of the Royal Statistical Society B*, 36, 111--147.
#'
#' Wilson, E. B. (1927). Probable inference, the law of succession, and
#' statistical inference. *Journal of the American Statistical Association*, 22,
#' 209--212.
#' @seealso [fit_classifier()]
#' @examples
#' tested <- summary(fit_classifier(Survived ~ ., Titanic))
#' tested
#' plot(tested, type = "calibration")
#' @export
summary.sandpile_classifier <- function(object, folds = NULL, ...) {
  object <- current_format(object)
  check_no_dots(...)
  table <- object$table
  most <- if (is.null(folds)) most_fitted_rows(object)
  folds <- folds %||% default_folds(object)
  folds <- min(check_count(folds, "folds", 2, limits$folds), table$n)
  tick <- progress_ticker()
  totals <- list(confusion = 0, loss = 0, bins = 0)
  for (fold in seq_len(folds)) {
    totals <- Map(`+`, totals, score_fold(object, fold, folds, most))
    tick(fold / folds)
  }
  confusion <- totals$confusion
  shares <- proportions(rowSums(confusion))
  fields <- list(
    confusion = as.table(confusion),
    accuracy = sum(diag(confusion)) / sum(confusion),
    log_loss = totals$loss / sum(confusion),
    baseline_log_loss = -sum(log(shares^shares)),
    calibration = calibration_table(totals$bins),
    folds = folds, fitted_rows = most, n = table$n,
    response = object$response, estimator = object$estimator,
    has_densities = length(object$columns) > 0
  )
  new_object(fields, "sandpile_classifier_summary")
}

default_folds <- function(fit) {
  quick <- fit$estimator == "normal" && is.null(fit$categories)
  if (quick && fit$n <= 500) fit$n else if (is_slow_to_refit(fit)) 3 else 10
}

is_slow_to_refit <- function(fit) {
  length(fit$y) > 2e4 && !(is.null(fit$tuning) && is.null(fit$categories))
}

# In three or more variables, each prediction visits every fitted row.
most_fitted_rows <- function(fit) {
  quadratic <- fit$estimator == "kde" && length(fit$columns) > 2
  if (quadratic && is_slow_to_refit(fit)) 1e4
}

#' A result of `split_fold()` with at `most` so many rows to fit, in every class
#' @noRd
thin_split <- function(split, most) {
  rows <- order(split$y)[spread_indices(length(split$y), most)]
  rows <- union(rows, which(!duplicated(split$y)))
  split[c("table", "y")] <- list(table_rows(split$table, rows), split$y[rows])
  split
}

#' @returns A list of sums over one fold: its `confusion` table, its `loss` and
#'   its `calibration_sums()`.
#' @noRd
score_fold <- function(fit, fold, folds, most) {
  split <- split_fold(fit$table, fit$y, fold, folds)
  if (!is.null(most)) split <- thin_split(split, most)
  truth <- fit$y[split$held]
  logs <- held_posteriors(fit, split)
  predicted <- factor(fit$levels[max.col(logs, "first")], fit$levels)
  of_truth <- logs[cbind(seq_along(truth), as.integer(truth))]
  unlearnt <- !truth %in% split$y
  of_truth[unlearnt] <- log(own_shares(fit$table)[split$held[unlearnt]])
  cells <- list(true = truth, predicted = predicted)
  list(
    confusion = tapply(split$weights, cells, sum, default = 0),
    loss = -sum(split$weights * of_truth),
    bins = calibration_sums(exp(logs), truth, split, fit$n_effective)
  )
}

#' @param split A result of `split_fold()`.
#' @returns A matrix of log-posteriors, with a column for each class.
#' @noRd
held_posteriors <- function(fit, split) {
  y <- droplevels(split$y)
  logs <- no_evidence(fit$levels, length(split$held)) - Inf
  learnt <- match(levels(y), fit$levels)
  logs[, learnt] <- if (nlevels(y) == 1) {
    0
  } else {
    model <- train_classifier(split$table, y, undrawn(fit$settings))
    log_posteriors(model, fit$table$values[split$held, , drop = FALSE])
  }
  logs
}

#' Sums over the probabilities in each of some equal ranges
#' @param size A number of observations: more of them fill more ranges.
#' @returns A matrix with a row for each range.
#' @noRd
calibration_sums <- function(prob, truth, split, size) {
  ranges <- if (size < 500) 5 else 10
  judged <- if (ncol(prob) == 2) 2 else seq_len(ncol(prob))
  true <- as.vector(outer(as.integer(truth), judged, `==`))
  prob <- as.vector(prob[, judged])
  weights <- rep(split$weights, length(judged))
  terms <- cbind(
    n = split$counts, weight = weights, squares = weights^2 / split$counts,
    predicted = weights * prob, observed = weights * true
  )
  range <- pmin(floor(prob * ranges) + 1, ranges)
  rowsum(rbind(terms, matrix(0, ranges, ncol(terms))), c(range, 1:ranges))
}

calibration_table <- function(sums) {
  sums <- as.data.frame(sums[sums[, "n"] > 0, , drop = FALSE])
  observed <- sums$observed / sums$weight
  # Wilson's interval, for Kish's effective number.
  pull <- stats::qnorm(0.975)^2 * sums$squares / sums$weight^2
  centre <- (observed + pull / 2) / (1 + pull)
  reach <- sqrt(pull * observed * (1 - observed) + pull^2 / 4) / (1 + pull)
  new_frame(
    n = sums$n, predicted = sums$predicted / sums$weight, observed = observed,
    lower = pmax(centre - reach, 0), upper = pmin(centre + reach, 1)
  )
}

#' @export
as.data.frame.sandpile_classifier_summary <- function(x, ...) {
  x <- current_format(x)
  as.data.frame(x$confusion, responseName = "count")
}

describe_accuracy <- function(x) {
  c(
    Densities = if (!isFALSE(x$has_densities)) {
      class_estimator(x["estimator"])$label
    },
    Tested = if (x$folds == x$n) {
      "leaving out one at a time"
    } else if (!is.null(x$fitted_rows)) {
      paste(
        "on", x$folds, "folds, each left out in turn, fitting only",
        format_count(x$fitted_rows), "of the other rows (give folds to fit all)"
      )
    } else {
      paste("on", x$folds, "folds, each left out in turn")
    },
    Right = paste0(
      format_number(sum(diag(x$confusion))), " of ", format_count(x$n), " (",
      format_number(100 * x$accuracy, 3), "%)"
    ),
    `Log-loss` = if (!is.null(x$log_loss)) describe_log_loss(x)
  )
}

describe_log_loss <- function(x) {
  if (is.infinite(x$log_loss)) {
    return("infinite, since a true class was given probability 0")
  }
  paste0(
    format_number(x$log_loss, 3), ", ",
    if (x$log_loss < x$baseline_log_loss) "better" else "no better",
    " than the ", format_number(x$baseline_log_loss, 3),
    " from guessing by the classes' shares (0 is perfect; confident mistakes",
    " cost most)"
  )
}

#' @export
print.sandpile_classifier_summary <- function(x, ...) {
  x <- current_format(x)
  print_facts(paste("Classifier of", x$response), describe_accuracy(x))
  print(round(x$confusion, 1))
  invisible(x)
}
