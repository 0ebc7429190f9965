# Fitting a density to each class.

# `fit` takes a class's data, its weights and the user's arguments. `rescue`
# takes its table, a covariance that it has partly borrowed, and the arguments.
# `undrawn` are arguments that save the work of a curve which nobody will draw.
# One that `expects_strays` has edges or tails too sharp to trust in a product.
# One that is `tuned` is calibrated, and if joint has its kernels chosen too.
class_estimators <- function() {
  list(
    kde = list(
      label = "kernel density estimates", fit = fit_kde, rescue = rescue_kde,
      undrawn = list(n = 2), tuned = TRUE
    ),
    naive_kde = list(
      label = "products of each variable's kernel density estimate",
      fit = fit_kde, rescue = rescue_kde, undrawn = list(n = 2),
      by_column = TRUE, tuned = TRUE
    ),
    naive_density = list(
      label = "products of each variable's adaptive density estimate",
      fit = fit_density, rescue = borrowed_normal, by_column = TRUE,
      expects_strays = TRUE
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

#' An entry of `class_estimators()`, or the like for a function of the user's
#' @param settings A list with the `estimator`'s name, and perhaps its `fit`.
#' @noRd
class_estimator <- function(settings) {
  class_estimators()[[settings$estimator]] %||% list(
    label = "estimates made by the given function", fit = settings$fit,
    rescue = borrowed_normal
  )
}

borrowed_normal <- function(table, cov, ...) new_normal(table, cov)

rescue_kde <- function(table, cov, bw = NULL, diagonal = FALSE,
                       kernel = "gaussian", ...) {
  H <- normal_factor(table$size, ncol(cov)) * cov
  if (ncol(cov) == 1) {
    arguments <- list(bw = sqrt(H[1]), kernel = kernel, ...)
    return(fit_to_table(fit_kde, table, arguments))
  }
  if (diagonal || kernel != "gaussian") H <- diagonal_matrix(diag(H))
  fit_to_table(fit_kde, table, list(H = H, kernel = kernel, ...))
}

shared_bins <- function(table, arguments) {
  all <- fit_to_table(fit_histogram, table, arguments)
  list(breaks = all$breaks, closed = all[["closed"]] %||% all$axes[[1]]$closed)
}

fit_to_table <- function(fit, table, arguments) {
  weights <- if (!is.null(table$weights)) {
    list(
      weights = table$weights, weight_type = table$weight_type %||% "sampling"
    )
  }
  x <- as_table_frame(table$values, table)
  estimate <- do.call(function(...) fit(x, ...), c(arguments, weights))
  if (!inherits(estimate, "sandpile_estimate")) {
    fail_argument(estimate, "estimator(x)", "an estimate")
  }
  estimate
}

#' @param y A factor with a class for each of the table's rows.
#' @param settings A list of the `estimator`, its `arguments`, the `prior`,
#'   whether to `tune`, and perhaps the only `tuning_rows` that may be scored.
#' @returns A list of the `levels`, `prior`, `counts`, `fits`, the `columns`
#'   that they use, perhaps their `stray_scales` and `tuning`, and `notes`.
#' @noRd
train_classes <- function(table, y, settings) {
  method <- class_estimator(settings)
  columns <- useful_columns(table, method)
  table <- table_columns(table, columns)
  rows <- split_rows(y)
  classes <- lapply(rows, table_rows, table = table)
  shares <- vapply(rows, function(i) sum(table_shares(table)[i]), 0)
  arguments <- settings$arguments
  if (!is.null(method$shared)) arguments <- method$shared(table, arguments)

  tuned <- isTRUE(method$tuned) && wants_tuning(table, settings)
  by_column <- isTRUE(method$by_column)
  kernels <- if (tuned && !by_column) {
    tune_kernels(table, y, settings$tuning_rows)
  }
  pooled <- pooled_covariance(table, classes, shares)
  fitted <- fit_each_class(classes, function(class, k) {
    if (!is.null(kernels)) {
      if (all(constant_columns(class))) caution_borrowed()
      fit_tuned_kde(class, kernels$H[[k]], kernels$tuning$width, arguments)
    } else if (by_column) {
      lapply(stats::setNames(seq_along(columns), table$names), function(j) {
        spread <- pooled[j, j, drop = FALSE]
        fit_or_rescue(method, table_columns(class, j), spread, arguments)
      })
    } else {
      fit_or_rescue(method, class, pooled, arguments)
    }
  })
  tuning <- if (tuned && by_column) {
    calibrate_products(fitted$fits, table, y, settings$tuning_rows)
  }
  list(
    levels = levels(y),
    prior = proportions(settings$prior[levels(y)] %||% shares),
    counts = vapply(classes, `[[`, 0, "n"), fits = fitted$fits,
    columns = columns,
    stray_scales = if (isTRUE(method$expects_strays)) sqrt(diag(table$cov)),
    tuning = tuning %||% kernels$tuning, notes = fitted$notes
  )
}

#' @param classes A named list of tables.
#' @param fit A function of a class's table and its number.
#' @returns A list of the `fits`, and their warnings as `notes`.
#' @noRd
fit_each_class <- function(classes, fit) {
  notes <- character()
  fit <- with_progress(fit, length(classes))
  fits <- Map(function(class, k) {
    withCallingHandlers(fit(class, k), sandpile_warning = function(warning) {
      note <- paste0(
        "Class \"", names(classes)[k], "\": ", conditionMessage(warning)
      )
      notes <<- c(notes, stats::setNames(note, cause_of(warning)))
      invokeRestart("muffleWarning")
    })
  }, classes, seq_along(classes))
  # A curve too fine for its grid does not touch the predictions.
  wanted <- !duplicated(notes) & rlang::names2(notes) != "grid"
  list(fits = fits, notes = notes[wanted])
}

#' A class's estimate, with rows drawn in to make up for the kernel's spread
#' @param class A table.
#' @param arguments A list of arguments for `fit_kde()`.
#' @noRd
fit_tuned_kde <- function(class, H, width, arguments) {
  mean <- rep(class$mean, each = nrow(class$values))
  class$values <- mean + sqrt(1 - width^2) * (class$values - mean)
  smoothing <- if (ncol(H) == 1) list(bw = sqrt(H[1])) else list(H = H)
  fit_to_table(fit_kde, class, c(smoothing, arguments))
}

#' The columns that vary, and where a covariance is needed, that are not
#' combinations of earlier ones
#' @noRd
useful_columns <- function(table, method) {
  columns <- which(!constant_columns(table))
  axis_by_axis <- isTRUE(method$by_column) || !is.null(method$shared)
  if (axis_by_axis || nrow(table$values) <= length(columns)) {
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
#'
#' A tenth of it gives way to its diagonal. A column that is constant within
#' each class keeps a thousandth of its overall variance.
#' @noRd
pooled_covariance <- function(table, classes, shares) {
  within <- combine(lapply(classes, `[[`, "cov"), shares)
  ridge <- pmax(0.1 * diag(within), 1e-3 * diag(table$cov))
  0.9 * within + diagonal_matrix(ridge)
}

caution_borrowed <- function() {
  caution("small_class", "it has too little spread of its own, and borrowed
                          some from the other classes.")
}

fit_or_rescue <- function(method, class, pooled, arguments) {
  rescue <- function(error) {
    caution_borrowed()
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
