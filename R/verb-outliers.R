#' Outlier scores
#'
#' A point is unusual where the density is low. Each of the fitted data is
#' scored by the estimate without it, \eqn{\log f_{-i}(x_i)}, since an outlier
#' would otherwise sit on a bump of its own. The p-value is the share of the
#' estimate's mass that lies where the density is no higher than that.
#'
#' Bandwidths, bins and a mixture's memberships stay as they were when a point
#' is left out. Near a bound, a corrected estimate's scores are within 0.01. The
#' p-values of a normal distribution, a histogram and a mass function are exact;
#' others are within about 0.001 in one dimension, and 0.005 in several, where
#' they come from 32,768 evenly spread draws.
#'
#' @param fit An estimate that has a density or a mass function.
#' @param newdata Points to score, as for [ddens()], or `NULL` for the data.
#' @returns A data frame of `log_density` and `p_value`, with a row for each
#'   point. Rows that the fit left out are `NA`.
#' @examples
#' scores <- outlier_scores(fit_kde(faithful))
#' faithful[head(order(scores$log_density), 3), ]
#' outlier_scores(fit_normal(midterm), c(10, 45))
#' @export
outlier_scores <- function(fit, newdata = NULL) {
  fit <- check_estimate(fit)
  if (is.null(newdata)) {
    check_can_leave_out(fit)
    rows <- fitted_rows(fit)
    logs <- rep(NA_real_, rows$rows)
    logs[rows$kept %||% TRUE] <- above_spikes(
      left_out_logs(fit), rows$values, fit
    )
  } else {
    points <- points_for(fit, newdata, "newdata")
    logs <- above_spikes(density_at(fit, points, log = TRUE), points, fit)
  }
  new_frame(log_density = logs, p_value = level_sets(fit)$mass_below(logs))
}

#' Log-densities, made infinite at the `points` that are point masses
#' @noRd
above_spikes <- function(logs, points, fit) {
  replace(logs, which(points %in% spikes_of(fit)$x), Inf)
}
