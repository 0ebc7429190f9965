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
  if (check_number(trim, "trim") < 0 || trim > 0.25) {
    fail_argument(trim, "trim", "from 0 to 0.25")
  }
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  check_finite_sample(sample)
  check_spread(sample, "a critical bandwidth", NULL)
  size <- check_count(max(round(sample$size), 2), "n", most = limits$listed)
  tally <- run_core(cpp_tally, sample)
  if (length(tally$values) <= k) {
    fail("too_few", "{length(tally$values)} distinct values can never show more
                     than {k} modes.")
  }
  step <- if (tie_step(sample) > 0) cpp_lattice_step(sample) else 0
  tally$weights <- proportions(tally$weights) * size
  tallies <- c(list(tally), if (trim > 0) list(trimmed_tally(tally, trim)))
  tick <- progress_ticker()
  tests <- lapply(seq_along(tallies), function(i) {
    silverman_test(tallies[[i]], k, step, reps, function(done) {
      tick((i - 1 + done) / length(tallies))
    })
  })
  new_object(
    list(
      statistic = c(`critical bandwidth` = tests[[1]]$critical),
      parameter = c(k = k, reps = reps),
      p.value = max(vapply(tests, `[[`, 0, "p_value")),
      alternative = paste("more than", count_of(k, "mode")),
      method = "Silverman's test for the number of modes",
      data.name = sample$name, n = count_in(sample),
      n_missing = sample$n_missing
    ),
    "htest"
  )
}

trimmed_tally <- function(tally, trim) {
  kept <- sum(tally$weights) * c(trim, 1 - trim)
  weights <- diff(within_bounds(c(0, cumsum(tally$weights)), kept))
  list(values = tally$values[weights > 0], weights = weights[weights > 0])
}

#' @param tally A list of `values`, and `weights` that sum to the sample's size.
#' @param step A number: the step of rounding, or 0.
#' @param tick A function of the share done.
#' @noRd
silverman_test <- function(tally, k, step, reps, tick) {
  if (length(tally$values) <= k) {
    return(list(critical = 0, p_value = 1))
  }
  sample <- counted_sample(tally$values, tally$weights)
  critical <- run_core(cpp_critical_bandwidth, sample, k)
  size <- round(sample$size)
  centred <- tally$values - sample$mean
  shrink <- 1 / sqrt(1 + (critical / sample$sd)^2)
  exceeding <- 0
  for (i in seq_len(reps)) {
    picked <- centred[draw_indices(size, length(centred), tally$weights)]
    drawn <- shrink * (picked + critical * stats::rnorm(size))
    if (step > 0) drawn <- step * round((drawn - centred[1]) / step)
    drawn <- new_sample(drawn, NULL, "sampling", TRUE, "x")
    exceeding <- exceeding + (run_core(cpp_count_modes, drawn, critical) > k)
    tick(i / reps)
  }
  list(critical = critical, p_value = (exceeding + 1) / (reps + 1))
}
