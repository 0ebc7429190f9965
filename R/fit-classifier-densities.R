# The classes' densities at new points, in a form that can be compared.

#' @param model A result of `train_classes()`.
#' @param x A double matrix with the model's columns.
#' @returns A matrix of log-likelihoods, with a column for each class.
#' @noRd
class_log_likelihoods <- function(model, x) {
  if (inherits(model$fits[[1]], "sandpile_estimate")) {
    return(known_logs(model$fits, x, NULL))
  }
  Reduce(`+`, lapply(seq_len(ncol(x)), function(j) {
    fits <- lapply(model$fits, `[[`, j)
    known_logs(fits, x[, j, drop = FALSE], model$stray_scales[j])
  }))
}

#' Like `comparable_logs()`, but of the values that each row has
#' @noRd
known_logs <- function(fits, x, stray_scale) {
  gaps <- rowSums(is.na(x))
  whole <- gaps == 0
  partial <- !whole & gaps < ncol(x)
  logs <- matrix(0, nrow(x), length(fits), dimnames = list(NULL, names(fits)))
  if (any(whole)) {
    logs[whole, ] <- comparable_logs(
      fits, x[whole, , drop = FALSE], stray_scale
    )
  }
  if (any(partial)) {
    logs[partial, ] <- map_columns(
      fits, marginal_logs, x[partial, , drop = FALSE]
    )
  }
  logs
}

# For so many points that have the same one or two variables, it pays to make
# the marginal estimate, whose sums take linear time.
points_for_marginal <- 1000

#' A joint estimate's log-densities, with each row's `NA`s integrated out
#' @param x A double matrix, with something in each row.
#' @noRd
marginal_logs <- function(fit, x) {
  if (inherits(fit, "sandpile_joint_gaussians")) {
    return(row_log_sums(map_columns(seq_len(fit$k), function(k) {
      centre <- list(values = fit$means[k, , drop = FALSE])
      log(fit$proportions[k]) + normal_sums(centre, fit$covariances[, , k], x)
    })))
  }
  known <- !is.na(x)
  pattern <- row_groups(asplit(known, 2))
  summed <- is_sum_of_normals(fit) &
    (rowSums(known) > 2 | tabulate(pattern)[pattern] < points_for_marginal)
  logs <- numeric(nrow(x))
  if (any(summed)) {
    logs[summed] <- normal_sums(fit$table, fit$H, x[summed, , drop = FALSE])
  }
  for (rows in split(which(!summed), pattern[!summed])) {
    columns <- which(known[rows[1], ])
    logs[rows] <- class_log_density(
      marginal_of(fit, columns), x[rows, columns, drop = FALSE]
    )
  }
  logs
}

is_sum_of_normals <- function(fit) {
  identical(class(fit)[1], "sandpile_joint_kde") && fit$kernel == "gaussian"
}

normal_sums <- function(centres, cov, x) {
  run_core(cpp_marginal_logs, centres, cov, list(values = x))
}

#' @param fit A class's estimate, or a list of one for each column of `x`.
#' @noRd
class_log_density <- function(fit, x) {
  if (!inherits(fit, "sandpile_estimate")) {
    of_column <- function(j) density_at(fit[[j]], x[, j], log = TRUE)
    return(Reduce(`+`, lapply(seq_along(fit), of_column)))
  }
  if (is_sum_of_normals(fit) && suits_tiles(fit, x)) {
    return(tiled_log_density(fit, x))
  }
  density_at(fit, if (is_joint(fit)) x else x[, 1], log = TRUE)
}

#' Log-densities; but at any class's point mass, every class's log-probability
#' @param fits A list of estimates of the same variables, one for each class.
#' @param stray_scale A number, or `NULL`: see `with_stray()`.
#' @noRd
comparable_logs <- function(fits, x, stray_scale) {
  spikes <- if (ncol(x) == 1) unique(gather(lapply(fits, spikes_of), "x"))
  spike <- match(x[, 1], spikes)
  log_density <- with_progress(class_log_density, length(fits))
  map_columns(fits, function(fit) {
    logs <- log_density(fit, x)
    if (!is.null(stray_scale)) {
      logs <- with_stray(logs, x[, 1], fit, stray_scale)
    }
    if (length(spikes) == 0) {
      return(logs)
    }
    ifelse(is.na(spike), logs, log(chances_of(spikes, fit))[spike])
  })
}

#' Log-densities, with one more observation that might have fallen anywhere
#'
#' Otherwise a point just past one column's edge would rule a class out,
#' whatever the other columns said.
#' @param scale A number: its standard deviation about the class's median.
#' @noRd
with_stray <- function(logs, x, fit, scale) {
  stray <- stats::dnorm(x, quantile_at(fit, 0.5), scale, log = TRUE)
  size <- fit$n_effective
  row_log_sums(cbind(logs + log(size), stray)) - log1p(size)
}

#' The share of a fit's data at each of `values`, with half an observation more
#' @noRd
chances_of <- function(values, fit) {
  rows <- fitted_rows(fit)
  shares <- table_shares(rows)
  seen <- vapply(values, function(value) sum(shares[rows$values == value]), 0)
  (seen * fit$n_effective + 0.5) / (fit$n_effective + 1)
}
