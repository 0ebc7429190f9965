# Fitting a density to each class.

# `fit` takes a class's data, its weights and the user's arguments. `rescue`
# takes its table, a covariance that it has partly borrowed, and the arguments.
class_estimators <- function() {
  borrowed_normal <- function(table, cov, ...) new_normal(table, cov)
  list(
    kde = list(
      label = "kernel density estimates", fit = fit_class_kde,
      rescue = rescue_kde
    ),
    naive_kde = list(
      label = "products of each variable's kernel density estimate",
      fit = fit_class_kde, rescue = rescue_kde, by_column = TRUE
    ),
    normal = list(
      label = "a normal distribution for each class", fit = fit_normal,
      rescue = borrowed_normal
    ),
    mixture = list(
      label = "Gaussian mixtures", rescue = borrowed_normal,
      fit = function(x, k = 1:4, ...) fit_mixture(x, k, ...)
    ),
    histogram = list(
      label = "histograms", fit = fit_histogram, shared = shared_bins
    )
  )
}

# The grid is never used, so it is kept small.
fit_class_kde <- function(x, ..., n = 2) fit_kde(x, ..., n = n)

rescue_kde <- function(table, cov, bw = NULL, diagonal = FALSE,
                       kernel = "gaussian", ...) {
  H <- normal_factor(table$size, ncol(cov)) * cov
  if (ncol(cov) == 1) {
    arguments <- list(bw = sqrt(H[1]), kernel = kernel, ...)
    return(fit_to_table(fit_class_kde, table, arguments))
  }
  if (diagonal || kernel != "gaussian") H <- diagonal_matrix(diag(H))
  fit_to_table(fit_class_kde, table, list(H = H, kernel = kernel, ...))
}

shared_bins <- function(table, arguments) {
  all <- fit_to_table(fit_histogram, table, arguments)
  list(breaks = all$breaks, closed = all[["closed"]] %||% all$axes[[1]]$closed)
}

fit_to_table <- function(fit, table, arguments) {
  weights <- list(
    weights = table$weights, weight_type = table$weight_type %||% "sampling"
  )
  x <- as_table_frame(table$values, table)
  do.call(function(...) fit(x, ...), c(arguments, weights))
}

#' @param y A factor with a class for each of the table's rows.
#' @param settings A list of the `estimator`, its `arguments` and the `prior`.
#' @returns A list of the `levels`, `prior`, `counts`, `fits`, the `columns`
#'   that they use, and `notes`.
#' @noRd
train_classes <- function(table, y, settings) {
  method <- class_estimators()[[settings$estimator]]
  columns <- useful_columns(table, settings$estimator)
  table <- table_columns(table, columns)
  rows <- split(seq_along(y), y)
  classes <- lapply(rows, table_rows, table = table)
  shares <- vapply(rows, function(i) sum(table_shares(table)[i]), 0)
  pooled <- pooled_covariance(table, classes, shares)
  arguments <- settings$arguments
  if (!is.null(method$shared)) arguments <- method$shared(table, arguments)

  notes <- character()
  fit_one <- function(class, level, pooled) {
    withCallingHandlers(
      fit_or_rescue(method, class, pooled, arguments),
      sandpile_warning = function(warning) {
        cause <- sub("sandpile_warning_", "", class(warning)[1])
        notes <<- c(
          notes,
          stats::setNames(
            paste0("Class \"", level, "\": ", conditionMessage(warning)), cause
          )
        )
        invokeRestart("muffleWarning")
      }
    )
  }
  fits <- Map(function(class, level) {
    if (!isTRUE(method$by_column)) {
      return(fit_one(class, level, pooled))
    }
    lapply(stats::setNames(seq_along(columns), table$names), function(j) {
      fit_one(table_columns(class, j), level, pooled[j, j, drop = FALSE])
    })
  }, classes, levels(y))
  list(
    levels = levels(y),
    prior = proportions(settings$prior[levels(y)] %||% shares),
    counts = vapply(classes, `[[`, 0, "n"), fits = fits, columns = columns,
    notes = notes[!duplicated(notes)]
  )
}

#' The columns that vary, and where a covariance is needed, that are not
#' combinations of earlier ones
#' @noRd
useful_columns <- function(table, estimator) {
  columns <- which(!constant_columns(table))
  if (estimator %in% c("naive_kde", "histogram") ||
    nrow(table$values) <= length(columns)) {
    return(columns)
  }
  repeat {
    dependent <- which(
      dependent_columns(table$cov[columns, columns, drop = FALSE])
    )
    if (length(dependent) == 0) {
      return(columns)
    }
    columns <- columns[-max(dependent)]
  }
}

#' The covariance within the classes, made safely positive definite
#' @noRd
pooled_covariance <- function(table, classes, shares) {
  within <- combine(lapply(classes, `[[`, "cov"), shares)
  ridge <- pmax(0.1 * diag(within), 1e-3 * diag(table$cov))
  0.9 * within + diagonal_matrix(ridge)
}

fit_or_rescue <- function(method, class, pooled, arguments) {
  rescue <- function(error) {
    caution("small_class", "it has too little spread of its own, and borrowed
                            some from the other classes.")
    d <- ncol(pooled)
    cov <- (class$size * class$cov + d * pooled) / (class$size + d)
    do.call(method$rescue, c(list(class, cov), arguments))
  }
  tryCatch(
    fit_to_table(method$fit, class, arguments),
    sandpile_error_too_few = rescue, sandpile_error_constant = rescue,
    sandpile_error_singular = rescue
  )
}
