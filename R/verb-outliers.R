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
  check_estimate(fit)
  if (is.null(newdata)) {
    check_can_leave_out(fit)
    rows <- fitted_rows(fit)
    logs <- rep(NA_real_, rows$rows)
    logs[rows$kept %||% TRUE] <- left_out_logs(fit)
  } else {
    logs <- density_at(fit, points_for(fit, newdata, "newdata"), log = TRUE)
  }
  new_frame(log_density = logs, p_value = mass_below(fit, logs))
}

#' The mass where the log-density is no higher than each of `logs`
#' @noRd
mass_below <- function(fit, logs) UseMethod("mass_below")

#' @export
mass_below.sandpile_estimate <- function(fit, logs) {
  heights <- height_shares(fit)
  rising <- order(heights$logs)
  below <- cumsum(c(0, heights$shares[rising]))
  below[findInterval(logs + 1e-9, heights$logs[rising]) + 1] / max(below)
}

#' How the log-density is distributed under the estimate itself
#' @returns A list of `logs`, and the `shares` of the mass at each.
#' @noRd
height_shares <- function(fit) UseMethod("height_shares")

#' @export
height_shares.sandpile_estimate <- function(fit) {
  knots <- unique(outline_of(fit)$x)
  edges <- subdivide(knots, ceiling(3e4 / length(knots)))
  list(
    logs = density_at(fit, midpoints(edges), log = TRUE),
    shares = pmax(diff(cdf_at(fit, edges)), 0)
  )
}

#' @export
height_shares.sandpile_discrete <- function(fit) {
  mass <- outline_of(fit)$y
  list(logs = log(mass), shares = mass)
}

#' @export
height_shares.sandpile_joint <- function(fit) {
  logs <- log_density_at(fit, even_draws(fit))
  list(logs = logs, shares = rep(1 / length(logs), length(logs)))
}
