#' Kernel density estimate
#'
#' Puts a small pile of sand on each value and adds the piles up:
#' \deqn{f(t) = \sum_i p_i K((t - x_i) / h) / h,}
#' where the \eqn{p_i} are the weights scaled to sum to 1. The data are not
#' snapped to a grid, so the result is within 1e-9 of the peak of that formula
#' for every kernel, however skewed the data or far the outliers.
#'
#' @section Bounded data:
#' Near the end of the support, the plain estimate leaks mass and sags. With
#' `bounds`, the result is 0 outside them, never negative, and has area 1. With
#' \eqn{a_j(t)} the \eqn{j}-th moment of the part of the kernel at \eqn{t} that
#' lies within the bounds, the methods are, before scaling to that area:
#'
#' * `"reflect"` adds the data's mirror images, as often as two bounds need.
#' * `"vanish"` subtracts them, so that the density is 0 at the bounds.
#' * `"renormalize"` is \eqn{r(t) = f(t) / a_0(t)}.
#' * `"truncate"` cuts each value's kernel at the bounds, and rescales it.
#' * `"linear"` takes \eqn{l(t)} from the kernel
#'   \eqn{(a_2 - a_1 u) K(u) / (a_0 a_2 - a_1^2)}, which follows a slope at the
#'   bound, and keeps it positive as \eqn{r \exp(l / r - 1)}.
#' * `"beta"`, for two bounds mapped to 0 and 1, is the mean over the data of
#'   the Beta\eqn{(t/b + 1, (1 - t)/b + 1)} density. `"beta_modified"` is Chen's
#'   second form, with less bias.
#' * `"gamma"`, for one bound mapped to 0, is the mean of the Gamma density with
#'   shape \eqn{t/b + 1} and scale \eqn{b}.
#'
#' For the last three, `h` is \eqn{b}, `bw` is the kernel's standard deviation
#' at the mean of the data, and `"auto"` cross-validates that very estimator.
#' Their kernels give a value exactly on a bound no area, which `notes` records.
#' Estimates that need scaling are within 1e-6 of the peak. The last three are
#' much slower on very skewed data: see Speed in [ddens()].
#'
#' @section Transformations:
#' With `transform`, the smoothing is done on another scale, to which `bw` and
#' `h` refer. The density is still in the data's units: it is the estimate on
#' that scale, times the slope of the transformation.
#'
#' | `transform` | Scale | For values |
#' | --- | --- | --- |
#' | `"log"` | \eqn{\log x} | above 0 |
#' | `"log1p"` | \eqn{\log(1 + x)} | above -1, such as counts with zeros |
#' | `"sqrt"` | \eqn{\sqrt x} | of 0 or more, with a milder skew |
#' | `"asinh"` | \eqn{\log(x + \sqrt{x^2 + 1})} | of either sign |
#' | `"shifted_log"` | \eqn{\log(x - \min(x) + 1)} | of either sign |
#' | `"logit"`, `"probit"` | those functions | strictly between two `bounds` |
#'
#' `"log1p"`, `"asinh"` and `"shifted_log"` are straight within about 1 of their
#' origin and logarithmic beyond, so they depend on the data's units.
#'
#' With `"sqrt"`, and with `"log1p"` if no value is negative, 0 is the lower
#' bound, treated by `boundary`, so no mass falls below it. For `"log1p"`,
#' `bounds = c(-1, Inf)` lifts that. The slope of the square root is infinite at
#' 0, so below `(2 * bw)^2` it is replaced by a straight line with the same
#' area, which keeps the density finite. For exact zeros, [fit_density()] is
#' better: it shows them as a point mass.
#'
#' @section On a circle:
#' With a `period` \eqn{P}, the estimate is \eqn{\sum_k f(t + kP)} over all
#' whole \eqn{k}: what spills over one end of the turn comes in at the other.
#' It is as exact as on the line, and `bw` keeps its meaning. The grid covers
#' one turn, and a `to` below `from` lies in the next.
#'
#' * [ddens()] repeats. [pdens()] and [qdens()] count from 0 to the period.
#' * [find_modes()] and [density_region()] see no seam. An arc across it has
#'   `lower` above `upper`, and a flat estimate has no mode.
#' * `mean()` is the mean direction, and `median()` the point from which the
#'   mean distance round the circle is least.
#'
#' @section Several dimensions:
#' With a matrix or data frame, the estimate is \eqn{\sum_i p_i N(t; x_i, H)},
#' or with another kernel, a product of one kernel for each column. It is within
#' 1e-6 of its peak, and its logarithm within 1e-4. `bw`, `h`, `n`, `from` and
#' `to` may have a value for each column, and `n` is 151 by default. The result
#' has `H`, and in two dimensions `x`, `y` and `z`, as [contour()] wants them.
#' See [plot.sandpile_joint()] and [marginal()].
#'
#' The density at all \eqn{n} rows takes time of order \eqn{n \log n} for the
#' Gaussian kernel in two or three columns, and for a compact kernel in two.
#' Otherwise each point visits every row that its kernel reaches, which is
#' nearer \eqn{n^2}: for a long table use the Gaussian, or fewer points.
#'
#' `bounds` is then a list and `transform` a vector, each named by column, as in
#' `bounds = list(depth = c(0, Inf))` and `transform = c(price = "log")`. One
#' unnamed value is for every column. `H` and `bw` refer to the transformed
#' columns, and are chosen for them; the density, its modes and its regions are
#' in the data's units. The result's `bounds` has a column for each variable.
#' `boundary` is one of:
#'
#' * `"reflect"`, which mirrors each row and its kernel in every bound and
#'   corner, for any `H`;
#' * `"truncate"`, which needs a diagonal `H`, and chooses one.
#'
#' With either, [marginal()] gives the estimate that one column would have with
#' the same bandwidth, bounds and transformation.
#'
#' @inheritParams fit_normal
#' @inheritParams sandpile-groups
#' @inheritParams sandpile-circular
#' @param H A matrix: the kernel's covariance, in place of `bw`.
#' @param diagonal A flag: choose `H` among diagonal matrices?
#' @param bw The kernel's standard deviation, as in [stats::density()]: a
#'   number, the name of a method of [select_bandwidth()], a result of that
#'   function, or a function of `x` that returns a number.
#' @param kernel A string: one of the kernels of [kernel_table()].
#' @param h A number: the textbooks' scale in the formula, which is the
#'   half-width of a compact kernel. Give `bw` or `h`, not both.
#' @param adjust A number that multiplies the bandwidth.
#' @param bounds Two numbers: the ends of the support, either of which may be
#'   infinite. Data beyond them are an error. For several columns, a list.
#' @param boundary A string: see Bounded data.
#' @param transform A string, or `NULL`: see Transformations. For several
#'   columns, a character vector.
#' @param n,from,to Numbers. If any is given, the grid is exactly
#'   `seq(from, to, length.out = n)`. Otherwise it is 512 even points where
#'   those resolve the curve, and gains points where they do not, so that the
#'   drawn curve is the estimate and its area is 1 within 1%.
#' @returns A `sandpile_kde`, a list with:
#' * `x` and `y`, the grid and the density on it;
#' * `bw`, `h`, `kernel`, and `bw_method`, which is a method's name, `"given"`
#'   or `"function"`;
#' * `bounds`, `boundary` and `transform`, and on a circle the `period`;
#' * `n` and `n_missing`, and `notes`, which record any fallback.
#'
#' The verbs of [ddens()] evaluate the formula itself, not the grid. An estimate
#' from a sketch of many cells may keep them merged, as far as loses it no
#' accuracy.
#' @references
#' Chen, S. X. (1999). Beta kernel estimators for density functions.
#' *Computational Statistics and Data Analysis*, 31, 131--145.
#'
#' Chen, S. X. (2000). Probability density function estimation using gamma
#' kernels. *Annals of the Institute of Statistical Mathematics*, 52, 471--480.
#'
#' Greengard, L. and Strain, J. (1991). The fast Gauss transform. *SIAM Journal
#' on Scientific and Statistical Computing*, 12, 79--94.
#'
#' Jones, M. C. and Foster, P. J. (1996). A simple nonnegative boundary
#' correction method for kernel density estimation. *Statistica Sinica*, 6,
#' 1005--1013.
#'
#' Silverman, B. W. (1986). *Density Estimation for Statistics and Data
#' Analysis*. Chapman and Hall.
#'
#' Wand, M. P., Marron, J. S. and Ruppert, D. (1991). Transformations in density
#' estimation. *Journal of the American Statistical Association*, 86, 343--353.
#' @seealso [select_bandwidth()], [plot.sandpile_kde()], [find_modes()];
#'   [fit_density()] where no one bandwidth suits.
#' @examples
#' fit <- fit_kde(faithful$eruptions)
#' fit
#' plot(fit, rug = TRUE)
#' lines(fit_kde(faithful$eruptions, kernel = "epanechnikov", h = 1), col = 2)
#'
#' plot(fit_kde(swiss$Catholic, bounds = c(0, 100)))
#' plot(fit_kde(rivers, transform = "log"))
#'
#' plot(fit_kde(faithful))
#' plot(fit_kde(quakes[c("depth", "mag")], bounds = list(mag = c(4, Inf))))
#' plot(fit_kde(rock[c("area", "perm")], transform = c(perm = "log")))
#'
#' late <- fit_kde(c(22, 23, 23.5, 0.5, 1), bw = 1, period = 24)
#' find_modes(late)
#' density_region(late)
#'
#' # One far outlier does no harm.
#' ddens(0, fit_kde(c(qnorm(ppoints(99)), 1e4), bw = 0.36))
#' @export
fit_kde <- function(x, bw = "auto", kernel = "gaussian", h = NULL, adjust = 1,
                    bounds = c(-Inf, Inf), boundary = "reflect",
                    transform = NULL, n = 512, from = NULL, to = NULL, ...,
                    H = NULL, diagonal = FALSE,
                    weights = NULL, weight_type = c("sampling", "frequency"),
                    na.rm = FALSE, by = NULL, data = NULL, period = NULL) {
  if (has_groups(x)) {
    return(fit_each_group(fit_kde, quickly = more_kdes, route = "plane"))
  }
  check_no_dots(...)
  check_one_bandwidth(
    c(bw = !identical(bw, "auto"), h = !is.null(h), H = !is.null(H))
  )
  bw <- current_format(bw)
  selected <- inherits(bw, c("sandpile_bandwidth", "sandpile_bandwidth_matrix"))
  if (missing(kernel) && selected) kernel <- bw$kernel
  request <- list(
    bw = bw, h = h, H = H, kernel = check_kernel(kernel),
    adjust = check_positive(adjust, "adjust"),
    diagonal = check_flag(diagonal, "diagonal"),
    boundary = check_choice(boundary, "boundary", boundary_methods())
  )
  grid <- list(
    adapt = missing(n) && is.null(from) && is.null(to), n = n, from = from,
    to = to
  )
  name <- label_of(substitute(x))
  if (wants_circle(x, period)) {
    check_endless(bounds, transform, request$boundary)
  } else if (is_table(x) || is_joint_sketch(x)) {
    if (missing(n)) grid$n <- surface_points
    table <- table_or_sketch(x, weights, weight_type, na.rm, name)
    scales <- column_scales(table, bounds, transform)
    return(fit_joint_kde(table, request, grid, scales))
  }
  if (!is.null(H)) request$bw <- sqrt(check_positive(H, "H"))
  check_count(n, "n", most = limits$grid)
  fit_to <- function(sample) kde_of(sample, request, grid, bounds, transform)
  fit <- if (suits_wider_cells(x, bw, weights, period)) {
    kde_from_wider_cells(x, fit_to)
  }
  if (!is.null(fit)) {
    return(fit)
  }
  sample <- sample_or_circle(x, period, weights, weight_type, na.rm, name)
  check_finite_sample(sample)
  fit_to(sample)
}

#' @param request,grid Lists of the checked arguments of `fit_kde()`.
#' @noRd
kde_of <- function(sample, request, grid, bounds, transform) {
  if (!is.null(sample[["sketch"]])) check_sketch_kde(sample, request, transform)
  request$bounds <- check_bounds(bounds, sample)
  if (is.null(transform)) {
    new_kde(sample, request, grid)
  } else {
    new_transformed_kde(sample, request, grid, transform)
  }
}

#' @param given A named logical vector.
#' @noRd
check_one_bandwidth <- function(given) {
  if (sum(given) > 1) {
    both <- names(given)[given]
    fail("argument", c(
      "Give {.arg {both[1]}} or {.arg {both[2]}}, not both.",
      i = "{.arg bw} is the kernel's standard deviation, {.arg h} its scale and
           {.arg H} its covariance."
    ))
  }
}

#' @inheritParams kde_of
#' @noRd
new_kde <- function(sample, request, grid) {
  request <- settle_boundary(request)
  fit <- c(
    kde_smoothing(sample, request),
    request[c("bounds", "boundary")],
    sample_fields(sample),
    list(sample = sample, reweighted = NULL, default_grid = grid$adapt)
  )
  fit$notes <- c(fit$notes, caution_sketch_kde(sample, fit$bw))
  fit <- prepare_boundary(fit)
  points <- grid_points(grid, kde_extent(fit, undrawn_tail), fit$unit)
  curve <- run_core(cpp_kde_fit, fit, points, grid$adapt)
  if (grid$adapt) fit$notes <- c(fit$notes, caution_grid(curve$area))
  fit["cells"] <- list(curve$cells)
  fit$sample <- kept_sample(sample)
  new_object(c(curve[c("x", "y")], fit), c(
    if (on_circle(fit)) "sandpile_circular_kde", "sandpile_kde",
    "sandpile_estimate"
  ))
}
