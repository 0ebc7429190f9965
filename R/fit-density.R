#' Density estimate that adapts to the data
#'
#' The estimate to reach for first. It smooths as much as each stretch of the
#' data needs, so a sharp peak stays sharp while a long tail stays smooth. It
#' also finds where the data end abruptly, does not follow rounding or heaps,
#' and splits off values, such as zeros, that hold a share of their own.
#' Printing the result says what it found.
#'
#' @section Method:
#' The logarithm of the density is a cubic spline, with knots close together
#' where the data are. It is fitted to counts in small cells by penalised
#' likelihood. The penalty is on the third derivative, so the smoothest fit is a
#' normal curve. Its weight varies slowly along the axis, and is chosen by
#' marginal likelihood.
#'
#' * **Rounding.** A repeated value is spread over the interval that rounds to
#'   it, and knots are never close enough to resolve the steps. Where values
#'   come in clumps, the sample counts as that much smaller.
#' * **Point masses.** A value is split off if it has at least 1% of the data
#'   and is far commoner than its neighbours, unless many values are like that.
#' * **Edges.** Where the outermost values are as crowded as the next ones, the
#'   fit is tried with and without an edge, which must win clearly.
#' * **Rivals.** The fit is averaged with more detailed ones, and with a mixture
#'   of normals, as far as their likelihoods pay for their parameters. A uniform
#'   or exponential density replaces it where one does as well.
#' * **Tails.** A bump over one or two stray values is levelled. Beyond the data
#'   the curve dies away exponentially.
#'
#' No random numbers are used. A change of units, origin or row order, or a
#' mirror, does the same to the fit. Over 65,536 values are first boiled down,
#' in a pass or two, to a few thousand runs; the rest of the cost does not grow
#' with their number. That rest is a millisecond or more, which each group pays:
#' groups share the threads, but for thousands of them [fit_kde()] is quicker.
#'
#' @section Limits:
#' A feature that holds under about 1% of the data, and stands on a broader
#' hump, is smoothed over however large the sample. A jump inside the data is
#' rounded off, and the curve may overshoot beside it. With under about 30
#' values, edges are seldom found: give `bounds` if you know them. A sketch
#' shows no detail within one of its cells, and a point mass only where it is a
#' cell's least or greatest value, as zero and other round numbers are.
#'
#' @inheritParams sandpile-groups
#' @inheritParams sandpile-data
#' @param x A numeric vector, one of the other classes in [sandpile-data], or a
#'   sketch.
#' @param bounds Two numbers: the ends of the support, either of which may be
#'   infinite. Data beyond them are an error. `NULL` looks for edges in the
#'   data, and `c(-Inf, Inf)` forbids them.
#' @param smooth A positive number: above 1 smooths more, and below 1 less. It
#'   multiplies the width of the features that are smoothed away.
#' @param point_masses `"auto"` to find them; a vector of the values to split
#'   off; or `NULL` for none.
#' @returns A `sandpile_density`, a list with:
#' * `x` and `y`, points that draw the curve;
#' * `bounds`, as found or given, and infinite where there is no edge;
#' * `point_masses`, a data frame of each one's `value` and `prob`;
#' * `edf`, the curve's effective degrees of freedom: a normal curve has 3;
#' * `step`, to which the data are rounded, or 0;
#' * `n` and `n_missing`.
#'
#' [ddens()] gives the curve, whose area is 1 less the point masses. The other
#' verbs include them.
#' @references
#' Eilers, P. H. C. and Marx, B. D. (1996). Flexible smoothing with B-splines
#' and penalties. *Statistical Science*, 11, 89--121.
#'
#' Silverman, B. W. (1982). On the estimation of a probability density function
#' by the maximum penalized likelihood method. *The Annals of Statistics*, 10,
#' 795--810.
#'
#' Wood, S. N. (2011). Fast stable restricted maximum likelihood and marginal
#' likelihood estimation of semiparametric generalized linear models. *Journal
#' of the Royal Statistical Society B*, 73, 3--36.
#' @seealso [fit_kde()] for the textbook estimate with one bandwidth;
#'   [find_modes()], [density_region()]
#' @examples
#' fit <- fit_density(faithful$eruptions)
#' fit
#' plot(fit, rug = TRUE)
#'
#' # A long tail, and an edge beside rounded values.
#' plot(fit_density(rivers))
#' fit_density(quakes$mag)
#'
#' # Most days are dry.
#' rain <- c(rep(0, 200), qgamma(ppoints(165), 2))
#' fit_density(rain)
#' pdens(0, fit_density(rain))
#' @export
fit_density <- function(x, bounds = NULL, smooth = 1, point_masses = "auto",
                        ..., weights = NULL,
                        weight_type = c("sampling", "frequency"),
                        na.rm = FALSE, by = NULL, data = NULL) {
  if (has_groups(x)) {
    return(fit_each_group(fit_density, quickly = more_densities))
  }
  check_no_dots(...)
  name <- label_of(substitute(x))
  sample <- sample_or_sketch(x, weights, weight_type, na.rm, name)
  check_finite_sample(sample)
  new_density(sample, density_request(sample, bounds, smooth, point_masses))
}

#' @returns A list of the checked arguments, and the sample's `size`.
#' @noRd
density_request <- function(sample, bounds = NULL, smooth = 1,
                            point_masses = "auto", ...) {
  request <- c(
    list(
      bounds = if (!is.null(bounds)) check_bounds(bounds, sample),
      smooth = check_positive(smooth, "smooth"), size = sample$size
    ),
    check_point_masses(point_masses, sample$unit)
  )
  if (length(request$given_masses) == 0) {
    check_spread(sample, "a density", "{.fn fit_pmf} gives each value's share.")
  }
  request
}

#' The estimates of many groups, made on several threads
#' @inheritParams more_kdes
#' @noRd
more_densities <- function(first, pieces, arguments) {
  samples <- group_samples(first, pieces)
  requests <- each_quiet(samples, function(sample, i) {
    do.call(density_request, c(list(sample), arguments), quote = TRUE)
  })
  samples[lengths(requests) == 0] <- list(NULL)
  found <- run_core(cpp_spline_fits, samples, requests)
  each_quiet(found, function(one, i) {
    as_density(one, samples[[i]], requests[[i]])
  })
}

#' @returns A list: whether to `find_masses`, and the `given_masses`.
#' @noRd
check_point_masses <- function(point_masses, unit) {
  find <- is.character(point_masses)
  given <- numeric()
  if (find) {
    check_choice(point_masses, "point_masses", "auto")
  } else if (!is.null(point_masses)) {
    given <- as_positions(point_masses, "point_masses", unit)
  }
  if (is.logical(point_masses) || !all(is.finite(given))) {
    fail_argument(
      point_masses, "point_masses", "\"auto\", NULL or finite values"
    )
  }
  list(find_masses = find, given_masses = unique(given))
}

#' @param request A result of `density_request()`.
#' @noRd
new_density <- function(sample, request) {
  request$lumps <- if (!is.null(sample[["sketch"]])) sketch_lumps(sample)
  as_density(run_core(cpp_spline_fit, sample, request), sample, request)
}

#' @param found A result of `cpp_spline_fit()`.
#' @noRd
as_density <- function(found, sample, request) {
  total <- sum(found$masses) + found$continuous_mass
  fit <- c(
    list(
      bounds = found$spline$support %||% request$bounds %||% c(-Inf, Inf),
      point_masses = new_frame(
        value = with_unit(found$values, sample$unit),
        prob = found$masses / total
      ),
      smooth = request$smooth, bounds_given = !is.null(request$bounds),
      continuous_share = found$continuous_mass / total,
      n_independent = found$size
    ),
    found[c("edf", "step", "heap_unit", "jitter", "dispersion", "spline")],
    sample_fields(sample),
    list(
      sample = kept_sample(sample),
      # The band of a smoother fit refits the sketch.
      moment_cells = if (request$smooth > 1) sample$moment_cells,
      notes = c(
        caution_absent_masses(request$given_masses, found$values, sample),
        caution_sketch_density(request$lumps)
      )
    )
  )
  curve <- if (is.null(fit$spline)) {
    list(x = fit$range, y = c(0, 0))
  } else {
    list(x = found$x, y = exp(found$logs + log(fit$continuous_share)))
  }
  new_object(c(curve, fit), c("sandpile_density", "sandpile_estimate"))
}

#' @param given,found Double vectors: the point masses asked for, and made.
#' @returns The note, or an empty character vector.
#' @noRd
caution_absent_masses <- function(given, found, sample) {
  is_found <- function(value) any(abs(found - value) <= 1e-15 * abs(value))
  absent <- Filter(Negate(is_found), given)
  if (length(absent) == 0) {
    return(character())
  }
  note <- paste0(
    "No value equals ", list_some(format_position(absent, sample$unit), 5),
    ", so there is no point mass there."
  )
  caution("point_masses", "{note}")
  note
}

#' @param what A string: which function of the continuous part, as a
#'   distribution of its own, to take at the double vector `x`.
#' @noRd
spline_values <- function(fit, x, what) {
  run_core(cpp_spline_evaluate, fit$spline, x, what)
}
