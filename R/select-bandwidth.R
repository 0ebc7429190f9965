#' Choose a bandwidth
#'
#' Chooses the amount of smoothing for [fit_kde()]. The sums over all pairs of
#' points that the methods need are computed from moments, in time linear in
#' \eqn{n}, and the result is within 1e-5 of the definition.
#'
#' @section Methods:
#' With \eqn{s} the standard deviation, \eqn{\sigma = \min(s, IQR / 1.349)} and
#' \eqn{\psi_r(g) = n^{-2} g^{-r-1} \sum_i \sum_j \phi^{(r)}((x_i - x_j) / g)},
#' the bandwidths for the Gaussian kernel are:
#'
#' * `"normal"`: \eqn{(4/3)^{1/5} s n^{-1/5}}, the best for normal data.
#' * `"nrd"`, `"nrd0"`: 1.06 or 0.9 times \eqn{\min(s, IQR / 1.34) n^{-1/5}}.
#' * `"dpi"`: the two-stage direct plug-in \eqn{(2 \sqrt\pi n \psi_4)^{-1/5}}.
#'   \eqn{\psi_8} comes from a normal of scale \eqn{\sigma}, then \eqn{\psi_6}
#'   and \eqn{\psi_4} from the data.
#' * `"sj"`: Sheather and Jones's solution of
#'   \eqn{h = (2 \sqrt\pi n \psi_4(A h^{5/7}))^{-1/5}}, as in [stats::bw.SJ()].
#'   Of several solutions it is the largest.
#' * `"isj"`: Botev, Grotowski and Kroese's improved equation, whose seven
#'   stages start from the bandwidth itself and not from a normal. Of several
#'   solutions it is the smallest.
#' * `"lscv"` minimises \eqn{\int f^2 - (2/n) \sum_i f_{-i}(x_i)}, where
#'   \eqn{f_{-i}} leaves out the \eqn{i}-th value.
#' * `"bcv"`, Scott and Terrell's, minimises the asymptotic error with
#'   \eqn{\psi_4} taken from distinct pairs, as in [stats::bw.bcv()].
#' * `"mlcv"` maximises \eqn{\sum_i \log f_{-i}(x_i)}.
#' * `"holdout"` maximises the log-likelihood of held-out values, averaged over
#'   random splits. It is the only method that uses R's random numbers.
#'
#' Searches scan a logarithmic grid and then refine; an optimum at the end of
#' the range warns. With sampling weights, cross-validation leaves out a row.
#' If the IQR is 0, the methods use \eqn{s} alone and warn.
#' A kernel with kinks, such as the Epanechnikov, gives cross-validation many
#' close local optima, and the answer is one of those. Such a kernel, or
#' `"holdout"`, can cost a hundred times as much as `"auto"`: the rows must be
#' sorted, and visited for each bandwidth that is tried and each split.
#'
#' For another kernel, `"nrd"` and `"nrd0"` keep the standard deviation;
#' `"lscv"`, `"mlcv"` and `"holdout"` use the kernel itself; and the others
#' convert by the ratio of canonical bandwidths. That includes `"bcv"`, which
#' needs a second derivative that most kernels lack.
#'
#' @section The default:
#' `"auto"` starts from `"sj"`, whose normal reference cannot see fine detail,
#' and asks the `"isj"` equation whether there is any.
#'
#' * Detail that half the `"sj"` bandwidth resolves is followed, down to that
#'   half. It is not followed on under 100 rows, nor where a spike, a long
#'   tail or a much broader part of the sample would pay for it.
#' * Finer detail, such as a sharp edge, heaps or near ties, counts as noise. If
#'   the data are \eqn{k} times rougher at that scale than chance explains,
#'   `"sj"` is solved for \eqn{n / k} rows, which smooths more.
#' * A sample made wholly of narrow humps, far apart, gets the `"isj"` solution
#'   however small it is.
#'
#' With `bounds` it sees the data mirrored, so that a jump at the edge of the
#' support does not pass for detail.
#'
#' No one bandwidth suits a long tail, a point mass, a hard edge or detail at
#' two scales. A fit's `print()` then says so, and names `fit_density()` or a
#' transform. `"auto"` may improve between releases; the named methods stay as
#' defined.
#'
#' @section Rounded and tied data:
#' To a method that compares pairs of points, a tie looks like an infinitely
#' narrow peak. sandpile tells three kinds of ties apart:
#'
#' * **Rounding** leaves ties at even gaps, and jitter leaves tight clumps
#'   there. The search then stays above 0.6 of the step, where the curve shows
#'   no comb (or above \eqn{s/2}, if less). The step is that of the bulk of the
#'   rows, or of any regular heaps, such as ages that end in 0 or 5. It is
#'   widened for the uneven gaps of data that were rounded twice.
#' * A **spike** is a value over four times as common as its neighbours, like
#'   the zeros of rainfall. It is cut down to their height for the choice.
#' * **Copies** are ties, exact or near, at uneven gaps. Each distinct value
#'   then counts as one weighted observation.
#'
#' `"auto"` always makes these allowances. A named method makes them only where
#' its own solution has collapsed, and then warns.
#'
#' @section On a circle:
#' With a `period`, every kernel in the sums is wrapped, and turning the data
#' changes nothing. For \eqn{s} and the IQR, the circle is cut open where that
#' leaves the least variance, so data that lie to one side get the line's
#' answer. If they go all round, and one harmonic up to the 32nd stands out, the
#' reference is that many evenly spaced wrapped normals. `"lscv"` converts the
#' Gaussian's answer for other kernels.
#'
#' The best estimate of a uniform density is flat. A bandwidth of half the
#' period or more is taken to mean that, and becomes 1.25 periods, with a note
#' and no warning. `"auto"` also gives that bandwidth unless the first few
#' harmonics are stronger than chance explains, as in about one uniform sample
#' in nine.
#'
#' @section Several dimensions:
#' With \eqn{d} columns of covariance \eqn{S}, the result has the kernel's
#' covariance `H`. Reordering or rescaling the columns does the same to `H`.
#'
#' * `"normal"`: \eqn{H = (4 / (n (d + 2)))^{2 / (d + 4)} S}.
#' * `"plugin"` spheres the data, estimates the fourth-order functionals in two
#'   stages with scalar pilots, and minimises the asymptotic error.
#' * `"lscv"`, `"mlcv"` and `"holdout"` descend from the normal rule to the
#'   nearest optimum over all matrices, staying above any step of rounding.
#'   A few rows that lie ten times as far out as all the others, and continue no
#'   long tail, would set a likelihood's `H` by themselves. So `"mlcv"` and
#'   `"holdout"` leave them out, with a warning.
#' * `"auto"`, for up to four columns, is an iterated plug-in. It starts from
#'   the matrix of least exact error for normal data. Three times, it estimates
#'   the density's curvature with a pilot that is a multiple of the last matrix,
#'   and minimises the error again. It then takes back as much of the change as
#'   chance would explain. For more columns, it shrinks \eqn{S} towards its
#'   diagonal and chooses a multiple of that by `"mlcv"`.
#'
#' `"auto"` sets aside rows over six IQRs from a column's quartiles, and for up
#' to four columns allows for spikes and copies. It stays above the steps of
#' rounding in every direction, slanting ones included. In a long table it
#' chooses on 2,000 representative rows (40,000 for two columns) and rescales.
#'
#' Cross-validation allows for spikes and exact copies of rows only where its
#' own answer would be under a third as wide in some direction, and then warns.
#'
#' For other kernels `H` is diagonal, and converted from the Gaussian's.
#'
#' `"plugin"` takes time linear in \eqn{n} for two columns, and otherwise visits
#' every pair of nearby rows. Cross-validation takes linear time. For two or
#' three columns it scores every row. For more, beyond 5,000 rows, it scores the
#' estimate from all the rows at only 1,000 to 5,000 of them, spread from the
#' centre to the edge; `"holdout"` scores a fifth as many in each split. The
#' result's `scored` then says how many, in all.
#'
#' Each step of that search is a pass over the rows, or for `"holdout"` over
#' every split, and long tails need more steps. So cross-validation can cost
#' hundreds of times as much as `"auto"`. To shorten it, use fewer `splits`, a
#' sample of the rows, or the logarithms of skewed columns.
#'
#' @inheritParams fit_normal
#' @inheritParams sandpile-circular
#' @param diagonal A flag: choose `H` among diagonal matrices?
#' @param method A string: see Methods.
#' @param kernel A string: one of the kernels of [kernel_table()].
#' @param bounds Two numbers: the ends of the support. Only `"auto"` uses them.
#' @param splits,train Numbers, for `"holdout"`: how many splits to make, and
#'   the share of the data that each fits to.
#' @returns A `sandpile_bandwidth`, a list with:
#' * `bw`, the kernel's standard deviation, and `h`, its scale;
#' * `method`, and `solver`, the method whose answer was taken;
#' * `kernel`, `n` and `n_missing`;
#' * `criterion`, a data frame of `bw` and `value`, which `plot()` draws: the
#'   curve that was searched, or for a formula the error that it minimises;
#' * `notes`, which record any fallback.
#' @references
#' Botev, Z. I., Grotowski, J. F. and Kroese, D. P. (2010). Kernel density
#' estimation via diffusion. *The Annals of Statistics*, 38, 2916--2957.
#' \doi{10.1214/10-AOS799}
#'
#' Bowman, A. W. (1984). An alternative method of cross-validation for the
#' smoothing of density estimates. *Biometrika*, 71, 353--360.
#'
#' Chacón, J. E. and Duong, T. (2010). Multivariate plug-in bandwidth selection
#' with unconstrained pilot bandwidth matrices. *TEST*, 19, 375--398.
#'
#' Marron, J. S. and Nolan, D. (1988). Canonical kernels for density estimation.
#' *Statistics and Probability Letters*, 7, 195--199.
#'
#' Rudemo, M. (1982). Empirical choice of histograms and kernel density
#' estimators. *Scandinavian Journal of Statistics*, 9, 65--78.
#'
#' Scott, D. W. and Terrell, G. R. (1987). Biased and unbiased cross-validation
#' in density estimation. *Journal of the American Statistical Association*, 82,
#' 1131--1146.
#'
#' Sheather, S. J. and Jones, M. C. (1991). A reliable data-based bandwidth
#' selection method for kernel density estimation. *Journal of the Royal
#' Statistical Society B*, 53, 683--690.
#' \doi{10.1111/j.2517-6161.1991.tb01857.x}
#'
#' Silverman, B. W. (1986). *Density Estimation for Statistics and Data
#' Analysis*. Chapman and Hall.
#'
#' Wand, M. P. and Jones, M. C. (1995). *Kernel Smoothing*. Chapman and Hall.
#' @seealso [fit_kde()]; [select_bins()] for a histogram.
#' @examples
#' chosen <- select_bandwidth(faithful$eruptions, "sj")
#' chosen
#' plot(chosen)
#' fit_kde(faithful$eruptions, bw = chosen)
#' @export
select_bandwidth <- function(x, method = "auto", kernel = "gaussian", ...,
                             bounds = c(-Inf, Inf), splits = 10, train = 0.8,
                             diagonal = FALSE, weights = NULL,
                             weight_type = c("sampling", "frequency"),
                             na.rm = FALSE, period = NULL) {
  check_no_dots(...)
  kernel <- check_kernel(kernel)
  splits <- check_count(splits, "splits", most = limits$splits)
  train <- check_share(train, "train")
  if (is_lazy(x)) x <- sketch_argument("plane")
  if (wants_circle(x, period)) {
    check_endless(bounds)
  } else if (is_table(x) || is_joint_sketch(x)) {
    method <- check_choice(method, "method", the$matrix_methods)
    check_unbounded(bounds)
    table <- table_or_sketch(
      x, weights, weight_type, na.rm, label_of(substitute(x))
    )
    check_flag(diagonal, "diagonal")
    return(select_matrix(table, method, kernel, diagonal, splits, train))
  }
  method <- check_choice(method, "method", the$bandwidth_methods)
  sample <- sample_or_circle(
    x, period, weights, weight_type, na.rm, label_of(substitute(x))
  )
  check_finite_sample(sample)
  bounds <- check_bounds(bounds, sample)
  found <- run_selector(sample, method, kernel, bounds, "", splits, train)
  new_object(
    c(
      list(
        bw = found$bw, h = found$bw / kernel_sd(kernel), method = method,
        solver = found$solver, kernel = kernel,
        criterion = criterion_frame(found), notes = found$notes
      ),
      sample_fields(sample)
    ),
    "sandpile_bandwidth"
  )
}

#' Run a method, warn of its fallbacks, and add them as `notes`
#' @param reuse A number: the multiple of the bandwidth at which a Gaussian
#'   estimate will reuse the method's `cells`, or `NA`.
#' @noRd
run_selector <- function(sample, method, kernel, bounds = c(-Inf, Inf),
                         family = "", splits = 10, train = 0.8, reuse = NA) {
  check_spread(
    sample, "a bandwidth", "Give one as a number, as in {.code bw = 1}."
  )
  needs_rows <- c("mlcv", "holdout", if (kernel != "gaussian") "lscv")
  if (method %in% needs_rows) {
    check_sketch_gives(
      sample, "that cross-validation",
      'Use "auto", or "lscv" with the Gaussian.',
      rows = TRUE
    )
  }
  if (method == "holdout") {
    check_count(
      splits * sample$finite[["rows"]], "splits * n",
      most = limits$held
    )
  }
  request <- list(
    method = method, kernel = kernel, bounds = bounds, family = family,
    splits = splits, train = train, reuse = reuse
  )
  found <- if (is.null(sample[["sketch"]])) {
    run_core(cpp_select_bandwidth, sample, request)
  } else {
    select_from_sketch(sample, request)
  }
  notes <- c(
    sketch = found[["sketch_note"]],
    zero_iqr = if (found$zero_iqr) zero_iqr_note,
    ties = if (found$collapse_avoided) ties_note(found$step, sample$unit),
    no_solution = if (found$no_fixed_point) {
      "The improved equation has no solution here; Sheather-Jones was used."
    },
    range_end = if (found$at_range_end) {
      "The best bandwidth is at the end of the range that was searched."
    }
  )
  # Allowing for ties is part of what "auto" means, and no fallback.
  if (!is.null(notes)) {
    caution_notes(notes[method != "auto" | names(notes) != "ties"])
  }
  found$notes <- c(character(), notes, flat = if (found$flat) flat_note)
  if (found$solver == "") found$solver <- if (family == "") method else "lscv"
  found
}

flat_note <- paste(
  "These data could be spread evenly round the circle, so the bandwidth is",
  "wide enough to make the estimate flat. Give `bw` to see their detail."
)

ties_note <- function(step, unit) {
  paste0(
    "Tied values",
    if (step > 0) paste0(" (in steps of ", format_width(step, unit), ")"),
    " pull the bandwidth towards 0; it was chosen so as not to collapse onto",
    " them."
  )
}

criterion_frame <- function(found) {
  if (length(found$criterion$x) > 0) {
    return(new_frame(bw = found$criterion$x, value = found$criterion$y))
  }
  error <- asymptotic_error(1)
  new_frame(bw = found$bw * error$factor, value = error$value)
}
