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
  corrected <- is_corrected(fit, x)
  # A correction changes a point's own kernel, by less than twice; that matters
  # where the kernel is over 0.5% of the density.
  shares <- table_shares(rows)
  left_out <- each_left_out(rows)
  for (i in which(corrected & part > 0.005)) {
    without <- refit(fit, x, replace(shares, i, left_out$remaining[i]))
    result[i] <- density_at(without, x[i], log = TRUE)
  }
  # Taking out a lone point's own kernel would leave mostly error.
  lone <- which(!corrected & part > 0.5)
  if (length(lone) > 0) {
    plain <- list(table = rows, H = matrix(fit$bw^2), kernel = fit$kernel)
    targets <- override(left_out, list(only = as.double(lone)))
    result[lone] <- kernel_log_sums(plain, targets)[lone] - log1p(-own[lone])
  }
  result
}

#' Whether the boundary method changes the estimate at each point
#'
#' Only reflection needs no scaling, and so leaves the far estimate as it was.
#' @noRd
is_corrected <- function(fit, x) {
  if (fit$boundary != "reflect") {
    return(fit$boundary != "none")
  }
  reach <- fit$h * kernel_reach(fit$kernel, 1e-9)
  near <- x - fit$bounds[1] < reach | fit$bounds[2] - x < reach
  # Without the outermost of the others, a mirror image may be nearest to it.
  near | x == min(x[!near], Inf) | x == max(x[!near], -Inf)
}

own_log_peak <- function(fit, x) {
  if (!is_asymmetric(fit$kernel)) {
    return(log(dkernel(0, fit$kernel) / fit$h))
  }
  b <- fit$h * if (fit$kernel == "beta") diff(fit$bounds) else 1
  -log(b * (b + pi * distance_from_bound(x, fit$bounds))) / 2
}
