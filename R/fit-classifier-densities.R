# The classes' densities at new points, in a form that can be compared.

#' @param model A result of `train_classes()`.
#' @param x A double matrix with the model's columns.
#' @returns A matrix of log-likelihoods, with a column for each class.
#' @noRd
class_log_likelihoods <- function(model, x) {
  if (inherits(model$fits[[1]], "sandpile_estimate")) {
    return(comparable_logs(model$fits, x, NULL))
  }
  Reduce(`+`, lapply(seq_len(ncol(x)), function(j) {
    fits <- lapply(model$fits, `[[`, j)
    comparable_logs(fits, x[, j, drop = FALSE], model$stray_scales[j])
  }))
}

#' @param fit A class's estimate, or a list of one for each column of `x`.
#' @noRd
class_log_density <- function(fit, x) {
  if (!inherits(fit, "sandpile_estimate")) {
    of_column <- function(j) density_at(fit[[j]], x[, j], log = TRUE)
    return(Reduce(`+`, lapply(seq_along(fit), of_column)))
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
  map_columns(fits, function(fit) {
    logs <- class_log_density(fit, x)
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
