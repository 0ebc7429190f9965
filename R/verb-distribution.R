#' Density, distribution function, quantiles and random draws
#'
#' An estimate is a distribution, and these verbs treat it as [dnorm()] and its
#' kin treat the normal. They work on every estimate for which they make sense.
#' `predict()` is another spelling of `ddens()`; `quantile()` and `median()`, of
#' `qdens()`; and `mean()`, of [expected_value()].
#'
#' @section Accuracy:
#' For a kernel density estimate, the density is within 1e-9 of its peak and the
#' distribution function within 1e-9. The logarithm is within 1e-6 however far
#' out in the tail. With over 100,000 rows, values smaller than those errors may
#' come out as 0: use `log = TRUE` to see them.
#'
#' @section Speed:
#' A beta or gamma kernel changes shape from point to point, so each value is a
#' sum of its own, and each call must first find the estimate's area. On very
#' skewed data, the fit and every verb can take a hundred times as long as with
#' the default. Ask for all the points in one call, or fit with
#' `boundary = "reflect"` or a `transform`.
#'
#' Three other things cost some tens of times the default, at 100,000 values:
#' * The rectangular kernel at many points. Its value jumps, so each point is
#'   looked up in the sorted data, and not found in one sweep.
#' * `summary()` of a bounded estimate of very skewed data. Its moments have no
#'   formula, and the integral must follow each bump of the tail.
#' * Very skewed data in groups, in a sketch, or with the exponential kernel.
#'   The far values share no work, as close ones do. A `transform` helps.
#'
#' @section Derivatives:
#' `deriv = 1` gives the density's slope and `deriv = 2` its second derivative,
#' from the estimate's formula and not from differences. They are per unit of
#' the data: per day for dates, and per second for times. With `log = TRUE` they
#' are those of the log-density. The first is then the *score*, \eqn{f'/f}; both
#' keep their digits far out in the tails, and are `NaN` where the density is 0.
#' For grouped fits the column is called `derivative`.
#'
#' * **Both:** [fit_density()] (its continuous part), [fit_normal()],
#'   [fit_mixture()], and [fit_kde()] with the Gaussian, biweight, triweight,
#'   tricube, cosine, beta or gamma kernel.
#' * **The first,** since the curve has corners: [fit_polygon()], and the
#'   Epanechnikov, triangular, exponential and optcosine kernels.
#' * **None:** the rectangular kernel, histograms, [fit_ash()], discrete
#'   estimates, and several variables, for which see [marginal()].
#'
#' Bounds, transformations and periods are allowed for. A derivative is 0
#' outside the bounds, and on one it is that from within. Exactly on a kink, a
#' kernel's own centre counts as level and its edge as outside it, and a
#' polygon's corner has the mean of the slopes beside it.
#'
#' A kernel estimate's derivative is within about 1e-9 of its own peak, or 1e-6
#' with a boundary method that needs scaling. That is the error in computing it.
#' As an estimate of the *true* derivative it is much noisier than the density,
#' and wants more smoothing.
#'
#' @param x,q,newdata A vector of points, of any class in [sandpile-data]. From
#'   a data frame, the column with the fitted variable's name is used. In
#'   several dimensions, a matrix or data frame with a point in each row; its
#'   columns are matched by name, or by position if they have none. For
#'   `quantile()`, `median()` and `mean()`, `x` is the estimate.
#' @param p,probs A numeric vector of probabilities.
#' @param n A whole number: how many values to draw.
#' @param fit,object An estimate, such as one from [fit_kde()].
#' @param log A flag: return the logarithm?
#' @param deriv 0 for the density, or 1 or 2 for that derivative.
#' @param lower.tail A flag: \eqn{P(X \le q)} if `TRUE`, else \eqn{P(X > q)}.
#' @param names A flag: label the quantiles with percentages?
#' @param na.rm A flag, with no effect: an estimate has no missing values.
#' @param ... Must be empty.
#' @returns A numeric vector; quantiles and draws have the class of dates or
#'   times if the data did. A missing point gives a missing result. Draws in
#'   several dimensions are a matrix, or a data frame if there are dates.
#' @seealso [expected_value()], [find_modes()], [density_region()],
#'   [density_band()]
#' @examples
#' fit <- fit_kde(faithful$eruptions)
#' ddens(c(2, 3, 4.5), fit)
#' ddens(c(2, 3, 4.5), fit, deriv = 1)
#' pdens(3, fit)
#' qdens(0.5, fit)
#' rdens(5, fit)
#' quantile(fit, c(0.1, 0.9))
#' summary(fit)
#' @export
ddens <- function(x, fit, log = FALSE, deriv = 0) {
  if (is_grouped(fit)) {
    deriv <- check_deriv(deriv)
    return(at_points(fit, x, "x", function(fit, at) {
      density_column(ddens(at, fit, log, deriv), deriv)
    }))
  }
  fit <- check_estimate(fit)
  density_or_derivative(fit, points_for(fit, x, "x"), log, deriv)
}

#' @rdname ddens
#' @export
pdens <- function(q, fit, lower.tail = TRUE) {
  if (is_grouped(fit)) {
    return(at_points(fit, q, "q", function(fit, at) {
      list(p = pdens(at, fit, lower.tail))
    }))
  }
  fit <- check_estimate(fit)
  if (is_joint(fit)) fail_joint()
  cdf_at(fit, points_for(fit, q, "q"), check_flag(lower.tail, "lower.tail"))
}

#' @rdname ddens
#' @export
qdens <- function(p, fit) {
  if (is_grouped(fit)) {
    p <- check_probabilities(p, "p", allow_na = TRUE)
    columns <- function(fit) list(p = p, quantile = qdens(p, fit))
    return(stack_groups(fit, columns, length(p)))
  }
  fit <- check_estimate(fit)
  result <- check_probabilities(p, "p", allow_na = TRUE)
  known <- !is.na(result)
  result[known] <- quantile_at(fit, result[known])
  as_data_values(fit, result)
}

#' @rdname ddens
#' @export
rdens <- function(n, fit) {
  if (is_grouped(fit)) {
    n <- check_count(n, "n", least = 0)
    return(stack_groups(fit, function(fit) as_columns(rdens(n, fit), "x"), n))
  }
  fit <- check_estimate(fit)
  n <- check_count(n, "n", least = 0, most = limits$draws)
  as_data_values(fit, draw_from(fit, n))
}

#' @rdname ddens
#' @export
predict.sandpile_estimate <- function(object, newdata, log = FALSE, ...,
                                      deriv = 0) {
  object <- current_format(object)
  check_no_dots(...)
  points <- if (missing(newdata)) {
    fitted_points(object)
  } else {
    points_for(object, newdata, "newdata")
  }
  density_or_derivative(object, points, log, deriv)
}

#' @rdname ddens
#' @importFrom stats median predict quantile
#' @export
quantile.sandpile_estimate <- function(x, probs = 0:4 / 4, names = TRUE, ...) {
  check_no_dots(...)
  probs <- check_probabilities(probs, "probs", allow_na = TRUE)
  result <- qdens(probs, x)
  if (check_flag(names, "names")) names(result) <- percent_names(probs)
  result
}

#' @rdname ddens
#' @export
median.sandpile_estimate <- function(x, na.rm = FALSE, ...) {
  check_no_dots(...)
  x <- current_format(x)
  if (!on_circle(x)) {
    return(qdens(0.5, x))
  }
  as_direction(x, circular_median(x), "median")
}

#' @rdname ddens
#' @export
mean.sandpile_estimate <- function(x, ...) {
  check_no_dots(...)
  expected_value(x)
}

#' Expected value under an estimate
#'
#' The mean of \eqn{f(X)} when \eqn{X} has the estimated distribution:
#' \eqn{\int f(t) \hat p(t) dt}. It is found by adaptive quadrature, to about
#' eight digits, and not by simulation. In several dimensions, `f` is given a
#' matrix with a point in each row, and its mean over 131,072 evenly spread
#' draws is good to about three digits; the plain mean is exact.
#'
#' @param fit An estimate, such as one from [fit_kde()].
#' @param f A function that takes a vector and returns a number or logical
#'   value for each element.
#' @returns A number. The plain mean of dates or times has their class. On a
#'   circle it is the mean direction, and `f` is given positions within a turn.
#' @seealso [ddens()] for probabilities, quantiles and draws.
#' @examples
#' fit <- fit_kde(faithful$eruptions)
#' expected_value(fit)
#' expected_value(fit, function(x) x^2)
#' expected_value(fit, function(x) x > 3)
#' @export
expected_value <- function(fit, f = identity) {
  if (is_grouped(fit)) {
    return(stack_groups(fit, function(fit) {
      mean <- expected_value(fit, f)
      c(if (length(mean) > 1) list(variable = names(mean)), list(mean = mean))
    }))
  }
  fit <- check_estimate(fit)
  if (!is.function(f)) fail_argument(f, "f", "a function")
  if (identical(f, identity)) {
    if (is_joint(fit)) {
      return(stats::setNames(moments_of(fit)$mean, fit$names))
    }
    return(as_direction(fit, mean_and_sd(fit)[["mean"]], "mean"))
  }
  expectation(fit, function(x) {
    values <- f(as_data_values(fit, x))
    usable <- typeof(values) %in% c("double", "integer", "logical")
    if (!usable || length(values) != NROW(x)) {
      fail("argument", c(
        "{.arg f} must return a number for each of the {NROW(x)} points that
         it is given, not {describe_value(values)}.",
        i = "{.fn Vectorize} adapts a function that takes one value at a time."
      ))
    }
    as.double(unclass(values))
  })
}

#' @param values A vector, which is given the `name`; or a matrix or data frame.
#' @noRd
as_columns <- function(values, name) {
  if (is.null(dim(values))) {
    stats::setNames(list(values), name)
  } else {
    as.data.frame(values)
  }
}
