#' Mixture of Gaussians
#'
#' Fits \eqn{f(x) = \sum_k \pi_k N(x; \mu_k, \Sigma_k)} by maximum likelihood,
#' with the EM algorithm, and takes the number of components with the least BIC.
#'
#' @section Method:
#' For each `k`, EM runs from several random starts and from splits of the best
#' fit with one component fewer; on large data, that is done on a sample of the
#' rows. The best is then run on all of them until three rounds in a row raise
#' the mean log-density by under 1e-10, or until its BIC clearly cannot win. The
#' same seed gives the same result.
#'
#' One column of over 4,000 rows needs no sample, and no fit is given up. EM
#' runs on a few hundred weighted points that keep the moments of short runs of
#' the values, shorter wherever components meet. Each log-likelihood is then
#' summed over the data themselves.
#'
#' For two columns of over 30,000 rows, EM runs on points that keep the mean and
#' covariance of small patches of the plane. Every fit is scored on all the
#' rows, and EM goes on there for the one that is chosen, and for any that comes
#' close to it. With more columns, every round of EM takes a pass over the rows:
#' fewer values of `k` save most time.
#'
#' The likelihood is unbounded where a component collapses onto tied points, so
#' no variance may fall under `min_variance` times the square of the column's
#' scale, \eqn{\min(s, IQR / 1.349)}. A fit at that floor is taken only if no
#' start avoids it, and then warns. A fit with a component of next to no rows is
#' called degenerate, and is chosen only if every `k` gives one.
#'
#' @inheritParams fit_normal
#' @inheritParams sandpile-groups
#' @param k A vector of whole numbers: the numbers of components to try. Those
#'   over the number of distinct rows are skipped.
#' @param covariance A string: `"full"`, `"diagonal"`, `"spherical"` (one
#'   variance for each component), or `"tied"` (one matrix for them all).
#' @param starts A whole number: how many random starts to make for each `k`.
#' @param min_variance A positive number: see Method.
#' @param object A `sandpile_mixture`.
#' @param newdata Points, as for [ddens()]; by default the data.
#' @param type A string: `"density"`, the likeliest component's number
#'   (`"class"`), or each component's probability (`"prob"`).
#' @param log A flag: return the logarithm of the density?
#' @param deriv 1 or 2 for that derivative of the density, as in [ddens()].
#' @returns A `sandpile_mixture`, an estimate with `k`, `proportions`, `means`
#'   (a row for each component, in order of the first variable), `covariances`
#'   (an array with a slice for each), `converged`, and `criterion`, a data
#'   frame of each `k` that was tried. `coef()`, `logLik()`, `AIC()` and `BIC()`
#'   work on it.
#' @references
#' Arthur, D. and Vassilvitskii, S. (2007). k-means++: the advantages of careful
#' seeding. *Proceedings of the Eighteenth Annual ACM-SIAM Symposium on Discrete
#' Algorithms*, 1027--1035.
#'
#' Dempster, A. P., Laird, N. M. and Rubin, D. B. (1977). Maximum likelihood
#' from incomplete data via the EM algorithm. *Journal of the Royal Statistical
#' Society B*, 39, 1--38.
#'
#' Schwarz, G. (1978). Estimating the dimension of a model. *The Annals of
#' Statistics*, 6, 461--464.
#'
#' Varadhan, R. and Roland, C. (2008). Simple and globally convergent methods
#' for accelerating the convergence of any EM algorithm. *Scandinavian Journal
#' of Statistics*, 35, 335--353.
#' @seealso [plot.sandpile_mixture()], [fit_normal()]
#' @examples
#' set.seed(1)
#' fit <- fit_mixture(faithful, k = 1:3)
#' fit
#' plot(fit)
#' predict(fit, data.frame(eruptions = 3, waiting = 65), type = "prob")
#' @export
fit_mixture <- function(x, k = 1:9, covariance = "full", ..., starts = 10,
                        min_variance = 1e-6,
                        weights = NULL,
                        weight_type = c("sampling", "frequency"),
                        na.rm = FALSE, by = NULL, data = NULL) {
  if (has_groups(x)) {
    return(fit_each_group(fit_mixture, route = "rows"))
  }
  check_no_dots(...)
  if (length(k) == 0) fail_argument(k, "k", "one or more whole numbers")
  check_count(length(k), "length(k)", most = limits$components)
  k <- sort(unique(vapply(k, check_count, 0, "k", most = limits$components)))
  request <- list(
    k = k,
    form = check_choice(
      covariance, "covariance", c("full", "diagonal", "spherical", "tied")
    ),
    starts = check_count(starts, "starts", most = limits$starts),
    least_variance = check_share(min_variance, "min_variance")
  )
  table <- new_table(x, weights, weight_type, na.rm, label_of(substitute(x)))
  check_count(
    max(k) * length(table$names)^2, "k * ncol(x)^2",
    most = limits$covariances
  )
  check_table_spread(table, "a mixture")
  if (request$form %in% c("full", "tied")) {
    check_full_rank(
      table, "Leave a column out, or use {.code covariance = \"diagonal\"}."
    )
  }
  found <- search_mixtures(table, request)
  notes <- c(
    floor = if (found$floored) {
      "A component collapsed onto tied points; its variance is at the floor."
    },
    convergence = if (!found$converged) "EM stopped before it had converged."
  )
  caution_notes(notes)
  fields <- list(
    covariance = request$form, converged = found$converged,
    notes = notes %||% character(),
    criterion = found$criterion, log_lik = found$log_lik
  )
  new_mixture(found, table, fields)
}

#' @param request A list of `k`, `form`, `starts` and `least_variance`.
#' @returns The chosen fit, with the `criterion` of every one.
#' @noRd
search_mixtures <- function(table, request) {
  search <- run_core(cpp_search_mixtures, table, request)
  fits <- search$fits
  if (length(fits) == 0) {
    fail("too_few", "Cannot fit {request$k[1]} components to {search$distinct}
                     distinct rows.")
  }
  criterion <- new_frame(
    k = request$k[seq_along(fits)], log_lik = gather(fits, "log_lik"),
    bic = gather(fits, "bic"), converged = gather(fits, "converged"),
    degenerate = gather(fits, "degenerate")
  )
  c(fits[[search$chosen]], list(criterion = criterion))
}

new_mixture <- function(parts, table, fields) {
  fit <- new_gaussians(parts, table, fields, "sandpile_mixture")
  if (is.null(fit$log_lik)) {
    logs <- row_log_sums(component_logs(fit, table$values))
    fit$log_lik <- table$size * sum(table_shares(table) * logs)
  }
  fit
}

#' @export
marginal_of.sandpile_mixture <- function(fit, columns) {
  parts <- list(
    proportions = fit$proportions, means = fit$means[, columns],
    covariances = fit$covariances[columns, columns, ]
  )
  new_mixture(
    parts, table_columns(fit$table, columns),
    unclass(fit)[c("covariance", "converged", "notes")]
  )
}

#' @export
coef.sandpile_mixture <- function(object, ...) {
  object <- current_format(object)
  unclass(object)[c("proportions", "means", "covariances")]
}

#' @export
logLik.sandpile_mixture <- function(object, ...) {
  object <- current_format(object)
  as_log_lik(
    object$log_lik, object,
    cpp_mixture_df(object$k, length(object$names), object$covariance)
  )
}

#' @rdname fit_mixture
#' @export
predict.sandpile_mixture <- function(object, newdata,
                                     type = c("density", "class", "prob"),
                                     log = FALSE, ..., deriv = 0) {
  object <- current_format(object)
  check_no_dots(...)
  type <- check_choice(type, "type", c("density", "class", "prob"))
  points <- if (missing(newdata)) {
    fitted_points(object)
  } else {
    points_for(object, newdata, "newdata")
  }
  if (type == "density") {
    return(density_or_derivative(object, points, log, deriv))
  }
  if (check_deriv(deriv) > 0) {
    fail("argument", "{.arg deriv} goes only with {.code type = \"density\"}.")
  }
  logs <- component_logs(object, as.matrix(points))
  logs[!is.finite(row_log_sums(logs)), ] <- NA
  if (type == "class") max.col(logs, "first") else memberships(logs)
}

#' @export
describe.sandpile_mixture <- function(fit) {
  tried <- fit$criterion$k
  units <- fit$table$units
  means <- vapply(
    seq_along(units), function(j) format_position(fit$means[, j], units[[j]]),
    character(fit$k)
  )
  parts <- apply(matrix(means, fit$k), 1, function(shown) {
    if (is_joint(fit)) list_by_name(fit$names, shown) else shown
  })
  if (!is_joint(fit)) {
    parts <- paste0(parts, ", SD ", format_width(component_sds(fit), fit$unit))
  }
  stored <- attr(stats::logLik(fit), "df")
  list(title = "Gaussian mixture", stored = stored, facts = c(
    describe_data(fit),
    Components = paste0(
      fit$k,
      if (length(tried) > 1) {
        paste0(" (the best BIC from ", min(tried), " to ", max(tried), ")")
      },
      if (is_joint(fit) || fit$covariance == "tied") {
        paste(", with", fit$covariance, "covariances")
      }
    ),
    stats::setNames(
      paste("mean", parts),
      paste0("  ", format_number(round(100 * fit$proportions, 6), 3), "%")
    ),
    `Log-likelihood` = paste0(
      format_number(fit$log_lik, 7), " (BIC ",
      format_number(stats::BIC(fit), 6), ")"
    )
  ))
}
