#' @export
left_out_logs.sandpile_transformed <- function(fit) {
  x <- drop(fitted_rows(fit)$values)
  log_slope <- transformation_of(fit)$log_slope(x, to_smoothing_scale(fit, x))
  left_out_logs(fit$transformed) + log_slope
}

#' @export
refit.sandpile_kde <- function(fit, points, weights) {
  fit$sample <- new_sample(points, weights, "sampling", TRUE, fit$name)
  fit["cells"] <- list(NULL)
  prepare_boundary(fit)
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
    shares <- table_shares(rows)
    remaining <- each_left_out(rows)$remaining
    for (i in which(part > 0.005)) {
      without <- refit(fit, x, replace(shares, i, remaining[i]))
      result[i] <- density_at(without, x[i], log = TRUE)
    }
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
