#' Test the number of modes
#'
#' Tests whether the density has at most `k` modes. A small p-value is evidence
#' of more; a large one does not show that there are no more.
#'
#' @section Methods:
#' * **`"auto"`** holds its level whatever the shape: flat, skewed or
#'   heavy-tailed. It measures a further mode in two ways. The *excess mass*
#'   finds a broad hump. The *contrast*, a z score between the densities of
#'   adjacent runs of values, finds a small or narrow one. Both are ranked among
#'   samples from a density with `k` modes that is flat wherever the data
#'   suggest another, since chance makes its largest bumps on the flat. The
#'   p-value allows for taking the better rank. The critical bandwidth is
#'   reported, but the p-value does not rest on it.
#' * **`"excess_mass"`** uses Müller and Sawitzki's statistic alone: the most
#'   probability that one more mode can add above any level of the density. For
#'   `k = 1` and no ties, it is twice Hartigan's dip. As Ameijeiras-Alonso and
#'   others propose, samples are drawn from the estimate at the critical
#'   bandwidth, with its curvature at each peak and trough corrected.
#' * **`"silverman"`** uses the *critical bandwidth*: the least at which the
#'   Gaussian estimate has no more than `k` modes. Samples are drawn from that
#'   estimate, shrunk to the data's variance and rounded as the data are. The
#'   p-value is the share of them, counting the data as one, that still have
#'   more than `k` modes there. Samples of over 1,000 are drawn as counts in
#'   narrow cells.
#'
#' The first two spread rounded and heaped values over the intervals that they
#' stand for, and count a point mass as a peak, with a warning. Values that
#' repeat for another reason, as duplicated rows do, count as one observation of
#' greater weight. Both redraw only the distances between about 250 quantiles,
#' so they are quick on a large sample, but miss a mode with under 1% of it.
#'
#' @section When not to trust it:
#' * `"auto"` is cautious. Unless the density is flat it rejects less often than
#'   its level allows, and it needs several values to see a cluster.
#' * `"excess_mass"` and `"silverman"` reject too often on a flat density, and
#'   `"silverman"` on long tails too.
#' * Modes less than two steps of any rounding apart cannot be seen, so data
#'   with only two values have one mode.
#' * Five or more sharp peaks at even distances in rounded data are taken for
#'   heaping.
#' * The observations must be independent. A time series has bumps by chance
#'   that look real to every method.
#' * The number of modes depends on the scale: `x` and `log(x)` may differ.
#'
#' @inheritParams sandpile-data
#' @param k A whole number: the most modes under the null hypothesis.
#' @param method A string: `"auto"`, `"silverman"` or `"excess_mass"`.
#' @param reps A whole number: how many samples to draw.
#' @param trim A number from 0 to 0.25: the share of the data at each end within
#'   which no mode is sought. `"silverman"`, to which a stray point is a mode,
#'   is run with and without those values, and gives the larger p-value.
#' @returns An `htest`. Its `statistic` is the excess mass for `"excess_mass"`,
#'   and otherwise the critical bandwidth.
#' @references
#' Ameijeiras-Alonso, J., Crujeiras, R. M. and Rodríguez-Casal, A. (2019). Mode
#' testing, critical bandwidth and excess mass. *TEST*, 28, 900--919.
#'
#' Davies, P. L. and Kovac, A. (2004). Densities, spectral densities and
#' modality. *The Annals of Statistics*, 32, 1093--1136.
#'
#' Hartigan, J. A. and Hartigan, P. M. (1985). The dip test of unimodality. *The
#' Annals of Statistics*, 13, 70--84.
#'
#' Müller, D. W. and Sawitzki, G. (1991). Excess mass estimates and tests for
#' multimodality. *Journal of the American Statistical Association*, 86,
#' 738--746.
#'
#' Silverman, B. W. (1981). Using kernel density estimates to investigate
#' multimodality. *Journal of the Royal Statistical Society B*, 43, 97--99.
#' @seealso [scan_modes()] for where the modes are, and at which bandwidths.
#' @examples
#' test_modes(faithful$eruptions)
#' test_modes(faithful$eruptions, k = 2)
#' test_modes(faithful$waiting, method = "excess_mass")
#' @export
test_modes <- function(x, k = 1, ...,
                       method = c("auto", "silverman", "excess_mass"),
                       reps = 999, trim = 0.025, weights = NULL,
                       weight_type = c("sampling", "frequency"),
                       na.rm = FALSE) {
  check_no_dots(...)
  k <- check_count(k, "k")
  method <- check_choice(method, "method", names(mode_test_titles))
  most_reps <- if (method == "auto") limits$listed else limits$bootstraps
  reps <- check_count(reps, "reps", most = most_reps)
  if (check_number(trim, "trim") < 0 || trim > most_trim) {
    fail_argument(trim, "trim", paste("from 0 to", most_trim))
  }
  sample <- new_sample(x, weights, weight_type, na.rm, label_of(substitute(x)))
  check_finite_sample(sample)
  check_spread(sample, "a critical bandwidth", NULL)
  test <- run_mode_test(sample, method, list(k = k, reps = reps, trim = trim))
  if (test$distinct <= k) {
    fail("too_few", "{test$distinct} distinct values can never show more than
                     {k} modes.")
  }
  caution_atoms_count(test$atoms, sample$unit)
  name <- if (method == "excess_mass") "excess mass" else "critical bandwidth"
  new_object(
    list(
      statistic = stats::setNames(test$statistic, name),
      parameter = c(k = k, reps = reps), p.value = test$p_value,
      alternative = paste("more than", count_of(k, "mode")),
      method = mode_test_titles[[method]],
      data.name = sample$name, n = count_in(sample),
      n_missing = sample$n_missing
    ),
    "htest"
  )
}

mode_test_titles <- c(
  auto = "Excess mass and contrast test for the number of modes",
  silverman = "Silverman's test for the number of modes",
  excess_mass = "Excess mass test for the number of modes"
)

#' @param method A string: a name in `mode_test_titles`.
#' @param request A list of `k`, `reps` and `trim`.
#' @noRd
run_mode_test <- function(sample, method, request) {
  if (method == "silverman") {
    check_drawable(sample)
    return(run_core(cpp_test_modes, sample, request, smoothed_draws))
  }
  if (method == "excess_mass") request$pilot <- curvature_bandwidth(sample)
  run_core(cpp_test_spacings, sample, request)
}

#' Silverman's test draws samples as large as the data
#' @noRd
check_drawable <- function(sample) {
  if (round(sample$size) > limits$listed) {
    fail("limit", c(
      "Silverman's test cannot draw samples of {format_count(sample$size)}
       observations: the limit is {format_count(limits$listed)}.",
      i = "{.code method = \"auto\"} has no such limit."
    ))
  }
}

#' The automatic bandwidth, widened to suit a second derivative
#'
#' The factor is the ratio of the two best bandwidths for a normal density.
#' @noRd
curvature_bandwidth <- function(sample) {
  n <- sample$size
  bw <- suppressWarnings(run_selector(sample, "auto", "gaussian"))$bw
  bw * (4 / (7 * n))^(1 / 9) / (4 / (3 * n))^(1 / 5)
}

#' @param atoms A double vector of positions, or `NULL`.
#' @noRd
caution_atoms_count <- function(atoms, unit) {
  if (length(atoms) > 0) {
    places <- format_position(atoms, unit)
    caution("atoms", c(
      "A point mass counts as a peak, and there is one at {places}.",
      i = "To test the other values alone, leave such values out of {.arg x}."
    ))
  }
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
