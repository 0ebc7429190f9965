#' Silverman's test for the number of modes
#'
#' Tests whether the density has at most `k` modes. The statistic is the
#' critical bandwidth: the least at which the Gaussian estimate has no more than
#' `k`. If it is large, much smoothing was needed to hide another mode.
#'
#' Samples are drawn from the estimate at that bandwidth, and shrunk to the
#' data's variance. The p-value is the share of them, counting the data as one,
#' that still have more than `k` modes there. If the data are rounded, so are
#' the samples. The test is conservative: it rejects a true hypothesis less
#' often than its level allows. One far outlier is a mode to it.
#'
#' @inheritParams sandpile-data
#' @param k A whole number: the most modes under the null hypothesis.
#' @param reps A whole number: how many samples to draw.
#' @returns An `htest`, whose `statistic` is the critical bandwidth.
#' @references Silverman, B. W. (1981). Using kernel density estimates to
#'   investigate multimodality. *Journal of the Royal Statistical Society B*,
#'   43, 97-99.
#' @examples
#' test_modes(faithful$eruptions)
#' test_modes(faithful$eruptions, k = 2)
#' @export
test_modes <- function(x, k = 1, ..., reps = 999, weights = NULL,
                       weight_type = c("sampling", "frequency"),
                       na.rm = FALSE) {
  check_no_dots(...)
  k <- check_count(k, "k")
  reps <- check_count(reps, "reps", most = limits$draws)
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  check_finite_sample(sample)
  check_spread(sample, "a critical bandwidth", NULL)
  size <- check_count(max(round(sample$size), 2), "n", most = limits$listed)
  tally <- run_core(cpp_tally, sample)
  if (length(tally$values) <= k) {
    fail("too_few", "{length(tally$values)} distinct values can never show more
                     than {k} modes.")
  }
  critical <- run_core(cpp_critical_bandwidth, sample, k)
  draw <- smoothed_bootstrap(sample, tally, critical)

  tick <- if (progress_option()) progress_ticker(environment())
  exceeding <- 0
  for (i in seq_len(reps)) {
    drawn <- new_sample(draw(size), NULL, "sampling", TRUE, "x")
    exceeding <- exceeding + (run_core(cpp_count_modes, drawn, critical) > k)
    if (!is.null(tick)) tick(i / reps)
  }
  new_object(
    list(
      statistic = c(`critical bandwidth` = critical),
      parameter = c(k = k, reps = reps), p.value = (exceeding + 1) / (reps + 1),
      alternative = paste("more than", count_of(k, "mode")),
      method = "Silverman's test for the number of modes",
      data.name = sample$name, n = count_in(sample),
      n_missing = sample$n_missing
    ),
    "htest"
  )
}

#' A function that draws from the Gaussian estimate with scale `h`, up to a
#' shift, with the data's variance and rounding
#' @noRd
smoothed_bootstrap <- function(sample, tally, h) {
  centred <- tally$values - sample$mean
  shrink <- 1 / sqrt(1 + (h / sample$sd)^2)
  step <- if (tie_step(sample) > 0) cpp_lattice_step(sample) else 0
  function(size) {
    picked <- centred[draw_indices(size, length(centred), tally$weights)]
    drawn <- shrink * (picked + h * stats::rnorm(size))
    if (step > 0) step * round((drawn - centred[1]) / step) else drawn
  }
}
