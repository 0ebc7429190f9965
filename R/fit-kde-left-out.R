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

# A correction changes a point's own kernel, and that kernel's area, by less
# than twice. That matters only where they are over this share of the whole.
slight_share <- 0.005

#' @export
left_out_logs.sandpile_kde <- function(fit) {
  rows <- fitted_rows(fit)
  x <- drop(rows$values)
  # Away from the bounds, the estimate is the plain one over this area.
  area <- if (fit$boundary == "none") 1 else unscaled_area(fit)
  own <- own_shares(rows) / area
  logs <- density_at(fit, x, log = TRUE)
  part <- own * exp(own_log_peak(fit, x) - logs)
  result <- without_own(logs, part, own)
  if (is_asymmetric(fit$kernel)) {
    refitted <- own > slight_share
    summed <- which(!refitted & part > slight_share)
  } else {
    corrected <- is_corrected(fit, x)
    refitted <- corrected & part > slight_share
    # Taking out a lone point's own kernel would leave mostly error.
    summed <- which(!corrected & part > 0.5)
  }
  if (length(summed) > 0) {
    result[summed] <- log_sums_of_others(fit, rows, summed) -
      log(area) - log1p(-own[summed])
  }
  shares <- table_shares(rows)
  remaining <- each_left_out(rows)$remaining
  for (i in which(refitted)) {
    without <- refit(fit, x, replace(shares, i, remaining[i]))
    result[i] <- density_at(without, x[i], log = TRUE)
  }
  result
}

#' The logarithm of the other observations' kernels, summed at some of the rows
#' @param rows A table, from `fitted_rows()`.
#' @param only An integer vector: the rows wanted.
#' @noRd
log_sums_of_others <- function(fit, rows, only) {
  if (is_asymmetric(fit$kernel)) {
    return(run_core(
      cpp_asymmetric_left_out, fit, rows$values[only], own_shares(rows)[only]
    ))
  }
  plain <- list(table = rows, H = matrix(fit$bw^2), kernel = fit$kernel)
  targets <- override(each_left_out(rows), list(only = as.double(only)))
  kernel_log_sums(plain, targets)[only]
}

#' Whether the boundary method does more than scale the estimate at each point
#' @noRd
is_corrected <- function(fit, x) {
  if (fit$boundary == "none") {
    return(FALSE)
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
