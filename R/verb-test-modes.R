#' Silverman's test for the number of modes
#'
#' Tests whether the density has at most `k` modes. The statistic is the
#' critical bandwidth: the least at which the Gaussian estimate has no more than
#' `k`. If it is large, much smoothing was needed to hide another mode.
#'
#' Samples are drawn from the estimate at that bandwidth, and shrunk to the
#' data's variance. The p-value is the share of them, counting the data as one,
#' that still have more than `k` modes there. If the data are rounded, so are
#' the samples.
#'
#' A stray point in a long tail is a mode to that test, which makes it reject
#' far too often. So it is run again without the share `trim` of the data at
#' each end, and the larger p-value is reported. It is then conservative on
#' densities with one clear peak, but on a flat density it still rejects too
#' often.
#'
#' @inheritParams sandpile-data
#' @param k A whole number: the most modes under the null hypothesis.
#' @param reps A whole number: how many samples to draw.
#' @param trim A number from 0 to 0.25. With 0, this is Silverman's test alone.
#' @returns An `htest`, whose `statistic` is the critical bandwidth.
#' @references Silverman, B. W. (1981). Using kernel density estimates to
#'   investigate multimodality. *Journal of the Royal Statistical Society B*,
#'   43, 97-99.
#' @examples
#' test_modes(faithful$eruptions)
#' test_modes(faithful$eruptions, k = 2)
#' @export
test_modes <- function(x, k = 1, ..., reps = 999, trim = 0.025, weights = NULL,
                       weight_type = c("sampling", "frequency"),
                       na.rm = FALSE) {
  check_no_dots(...)
  k <- check_count(k, "k")
  reps <- check_count(reps, "reps", most = limits$bootstraps)
  if (check_number(trim, "trim") < 0 || trim > most_trim) {
    fail_argument(trim, "trim", paste("from 0 to", most_trim))
  }
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  check_finite_sample(sample)
  check_spread(sample, "a critical bandwidth", NULL)
  check_count(max(round(sample$size), 2), "n", most = limits$listed)
  request <- list(k = k, reps = reps, trim = trim)
  test <- run_core(cpp_test_modes, sample, request, smoothed_draws)
  if (test$distinct <= k) {
    fail("too_few", "{test$distinct} distinct values can never show more than
                     {k} modes.")
  }
  new_object(
    list(
      statistic = c(`critical bandwidth` = test$critical),
      parameter = c(k = k, reps = reps), p.value = test$p_value,
      alternative = paste("more than", count_of(k, "mode")),
      method = "Silverman's test for the number of modes",
      data.name = sample$name, n = count_in(sample),
      n_missing = sample$n_missing
    ),
    "htest"
  )
}

# At least the middle half of the data must be left to test.
most_trim <- 0.25

#' The random part of one sample from a Gaussian estimate
#' @param weights A double vector with an element for each distinct value.
#' @param count A number: the sample's size.
#' @noRd
smoothed_draws <- function(weights, count) {
  list(
    picks = draw_indices(count, length(weights), weights),
    noise = stats::rnorm(count)
  )
}
