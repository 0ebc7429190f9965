# The confidence bands of the estimates that have one: see estimate-protocol.R.

#' @export
band_of.sandpile_density <- function(fit, at, level, simultaneous) {
  if (is.null(fit$spline)) {
    fail("verb", c(
      "This estimate is all point masses, so it has no curve to put a band on.",
      i = "{.fn fit_ecdf} has a band for data of any kind."
    ))
  }
  if (fit$smooth > 1) fit <- as_usually_smoothed(fit)
  share <- fit$continuous_share
  request <- list(
    size = fit$n_independent, edf = fit$edf,
    share_variance = (1 - share) / (share * fit$n_effective),
    bounds = if (fit$bounds_given) fit$bounds else c(-Inf, Inf),
    level = level, simultaneous = simultaneous
  )
  lapply(run_core(cpp_spline_band, fit$spline, at, request), `*`, share)
}

# Extra smoothing moves a curve away from the truth, and yet makes it vary less.
as_usually_smoothed <- function(fit) {
  sample <- override(fit$sample, list(moment_cells = fit[["moment_cells"]]))
  new_density(sample, list(
    bounds = if (fit$bounds_given) fit$bounds, smooth = 1, size = sample$size,
    find_masses = FALSE, given_masses = as.double(point_masses_of(fit)$x)
  ))
}

#' @export
band_of.sandpile_histogram <- function(fit, at, level, simultaneous) {
  bins <- length(fit$counts)
  # Bonferroni's inequality shares the chance of a miss among the bins.
  miss <- (1 - level) / if (simultaneous) bins else 1
  limits <- share_limits(
    fit$counts / fit$n, fit$n_effective * fit$n / (fit$n + fit$n_outside),
    miss, (fit$error_bound %||% 0) / fit$n
  )
  widths <- diff(as.double(fit$breaks))
  bin <- bin_of(fit, at)
  lapply(limits, function(limit) c(0, limit / widths, 0)[bin + 1])
}

#' @export
band_of.sandpile_ecdf <- function(fit, at, level, simultaneous) {
  cdf <- cdf_at(fit, at)
  doubt <- fit$error_bound %||% 0
  limits <- if (simultaneous) {
    margin <- dkw_margin(level, fit$n_effective) + doubt
    list(lower = pmax(cdf - margin, 0), upper = pmin(cdf + margin, 1))
  } else {
    share_limits(cdf, fit$n_effective, 1 - level, doubt)
  }
  c(limits, list(cdf = cdf))
}

#' The limits of probabilities, from their `shares` of `size` observations
#' @param miss A number: the chance that one lies outside its limits.
#' @param doubt A number: how far a sketch may have moved each share.
#' @noRd
share_limits <- function(shares, size, miss, doubt) {
  z <- stats::qnorm(miss / 2, lower.tail = FALSE)
  run_core(cpp_proportion_limits, shares, size, z, doubt)
}

#' @export
band_of.sandpile_normal <- function(fit, at, level, simultaneous) {
  sd <- sqrt(fit$cov[1])
  freedoms <- if (simultaneous) 1:2 else 1
  limits <- run_core(
    cpp_normal_envelope, (at - fit$mean) / sd, fit$n_effective,
    stats::qchisq(level, freedoms)
  )
  lapply(limits, `/`, sd)
}
