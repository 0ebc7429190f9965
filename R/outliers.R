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

check_can_leave_out <- function(fit) {
  # An estimate without a density refuses here, in its own words.
  if (!is_joint(fit)) density_at(fit, numeric())
  if (!(fit$n > 1)) {
    fail("too_few", "There is only one observation, so none can be left out.")
  }
}

#' The data of a fit, as a table
#' @noRd
fitted_rows <- function(fit) {
  sample <- fit[["sample"]]
  if (!is.null(sample[["sketch"]])) fail_no_data()
  if (is.null(sample)) {
    return(fit[["table"]] %||% fail_no_data())
  }
  rows <- finite_rows(sample)
  list(
    values = matrix(rows$values), weights = rows$weights, kept = rows$kept,
    shares = if (!is.null(rows$weights)) {
      proportions(
        rows$weights / max(rows$weights)
      )
    },
    weight_type = sample$weight_type, n = count_in(sample),
    rows = length(sample$values),
    centre = stats::median(
      rows$values[spread_indices(length(rows$values), 101)]
    )
  )
}

fail_no_data <- function() {
  fail(
    "argument",
    "{.arg newdata} is needed: this estimate does not keep its data."
  )
}

#' For each usable row, its log-density when one observation of it is left out
#' @noRd
left_out_logs <- function(fit) UseMethod("left_out_logs")

#' @param logs A double vector: the log-densities with every row in.
#' @param part A double vector: the part of each that is the observation's own.
#' @param own A double vector: each observation's share of the weight.
#' @noRd
without_own <- function(logs, part, own) {
  part[is.na(part) | part > 1 - 1e-12] <- 1
  logs + log1p(-part) - log1p(-pmin(own, 1 - 1e-15))
}

#' @export
left_out_logs.sandpile_discrete <- function(fit) {
  rows <- fitted_rows(fit)
  mass <- density_at(fit, drop(rows$values))
  without_own(log(mass), own_shares(rows) / mass, own_shares(rows))
}

#' @export
left_out_logs.sandpile_piecewise <- function(fit) {
  rows <- fitted_rows(fit)
  x <- drop(rows$values)
  height <- own_height(fit, x)
  own <- own_shares(rows) / sum(table_shares(rows)[height > 0])
  density <- density_at(fit, x)
  without_own(log(density), own * height / density, own * (height > 0))
}

#' The density at each point of the estimate made from that point alone
#' @noRd
own_height <- function(fit, x) {
  edges <- fit$edges
  bin <- drop(
    bins_of_rows(matrix(x), list(list(edges = edges, closed = fit$closed)))
  )
  height <- if (inherits(fit, "sandpile_polygon")) {
    middle <- fit$x[bin + 1]
    slope <- abs(fit$x[bin + 1 + ifelse(x > middle, 1, -1)] - middle)
    (1 - abs(x - middle) / slope) / (diff(fit$x, lag = 2)[bin] / 2)
  } else {
    shifts <- fit$shifts %||% 1
    widths <- diff(as.double(fit$breaks), lag = shifts)
    running_sum(1 / widths, shifts)[bin] / shifts
  }
  replace(height, is.na(bin), 0)
}

#' @export
left_out_logs.sandpile_transformed <- function(fit) {
  x <- drop(fitted_rows(fit)$values)
  left_out_logs(fit$transformed) + transformation_of(fit)$log_slope(
    x, to_smoothing_scale(fit, x)
  )
}

#' @export
left_out_logs.sandpile_kde <- function(fit) {
  rows <- fitted_rows(fit)
  x <- drop(rows$values)
  own <- own_shares(rows)
  logs <- density_at(fit, x, log = TRUE)
  part <- own * exp(own_log_peak(fit, x) - logs)
  result <- without_own(logs, part, own)
  if (fit$boundary != "none") {
    # A correction changes each point's own kernel, by less than twice.
    redo <- which(part > 0.005)
    result[redo] <- vapply(redo, refit_without, 0, fit, rows)
  } else if (any(part > 0.5)) {
    # Taking out a lone point's own kernel would leave mostly error.
    plain <- list(table = rows, H = matrix(fit$bw^2), kernel = fit$kernel)
    lone <- which(part > 0.5)
    targets <- override(each_left_out(rows), list(only = as.double(lone)))
    result[lone] <- kernel_log_sums(plain, targets)[lone] - log1p(-own[lone])
  }
  result
}

own_log_peak <- function(fit, x) {
  if (!is_asymmetric(fit$kernel)) {
    return(log(dkernel(0, fit$kernel) / fit$h))
  }
  b <- fit$h * if (fit$kernel == "beta") diff(fit$bounds) else 1
  -log(b * (b + pi * distance_from_bound(x, fit$bounds))) / 2
}

refit_without <- function(i, fit, rows) {
  weights <- replace(table_shares(rows), i, each_left_out(rows)$remaining[i])
  x <- drop(rows$values)
  density_at(with_other_data(fit, x, weights), x[i], log = TRUE)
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
  parts <- ceiling(3e4 / length(knots))
  edges <- c(
    rep(knots[-length(knots)], each = parts) + outer(
      (seq_len(parts) - 1) / parts, diff(knots)
    ), max(knots)
  )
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
