# Estimates smoothed on another scale. The verbs pass through to `$transformed`,
# an ordinary estimate on that scale.

#' A change of scale
#' @param name A string.
#' @param domain A double vector of two: the open interval that it maps.
#' @returns A list of functions: `forward`, `back`, and the `log_slope` of
#'   `forward` at x, which it takes to s.
#' @noRd
transformation <- function(name, domain) {
  lo <- domain[1]
  hi <- domain[2]
  if (name %in% c("log", "shifted_log")) {
    return(list(
      forward = function(x) log(x - lo), back = function(s) lo + exp(s),
      log_slope = function(x, s) -s
    ))
  }
  link <- switch(name,
    logit = list(q = stats::qlogis, p = stats::plogis, d = stats::dlogis),
    probit = list(q = stats::qnorm, p = stats::pnorm, d = stats::dnorm)
  )
  # Each half is measured from its own bound, so that neither loses digits.
  list(
    forward = function(x) {
      ifelse(x - lo < hi - x, 1, -1) * link$q(pmin(x - lo, hi - x) / (hi - lo))
    },
    back = function(s) {
      offset <- (hi - lo) * link$p(-abs(s))
      ifelse(s < 0, lo + offset, hi - offset)
    },
    log_slope = function(x, s) -log(hi - lo) - link$d(s, log = TRUE)
  )
}

transformation_of <- function(fit) transformation(fit$transform, fit$domain)

transform_domain <- function(name, sample, bounds) {
  domain <- switch(name,
    log = c(0, Inf),
    shifted_log = c(sample$range[1] - 1, Inf),
    bounds
  )
  if (name %in% c("logit", "probit") && !all(is.finite(bounds))) {
    fail("bounds", "{.code transform = \"{name}\"} needs two finite
                    {.arg bounds}, such as {.code c(0, 1)}.")
  }
  if (sample$range[1] <= domain[1] || sample$range[2] >= domain[2]) {
    count <- count_where(sample, function(x) x <= domain[1] | x >= domain[2])
    fail("bounds", c(
      "{.code transform = \"{name}\"} needs values strictly between {domain[1]}
       and {domain[2]}, but {.arg x} has {count_of(count, 'other')}.",
      i = "{.val shifted_log} allows zeros and negative values, and
           {.arg bounds} alone allow values on a bound."
    ))
  }
  domain
}

new_transformed_kde <- function(sample, request, grid, name) {
  name <- check_choice(
    name, "transform", c("log", "shifted_log", "logit", "probit")
  )
  fields <- list(
    transform = name, domain = transform_domain(name, sample, request$bounds),
    bounds = request$bounds, default_grid = grid$adapt,
    sample = kept_sample(sample)
  )
  change <- transformation_of(fields)
  rows <- finite_rows(sample)
  moved <- derived_sample(sample, change$forward(rows$values), rows$weights)
  moved$name <- paste0(name, "(", sample$name, ")")
  request$bounds <- change$forward(within_bounds(request$bounds, fields$domain))
  inner <- new_kde(moved, request, list(adapt = TRUE))

  shared <- c(
    "bw", "h", "kernel", "bw_method", "bw_solver", "adjust", "boundary", "notes"
  )
  fit <- new_object(
    c(
      unclass(inner)[shared], fields, sample_fields(sample),
      list(transformed = inner)
    ),
    c("sandpile_transformed", "sandpile_kde", "sandpile_estimate")
  )
  fit$x <- data_scale_points(fit, inner$x)
  if (!grid$adapt) fit$x <- grid_points(grid, range(fit$x), fit$unit)
  fit$y <- density_at(fit, fit$x)
  if (grid$adapt && !"grid" %in% names(fit$notes)) {
    fit$notes <- c(fit$notes, caution_grid(max(cumulative_area(fit$x, fit$y))))
  }
  fit
}

#' Take points back to the data's scale, with more where the map bends
#' @param s A double vector on the transformed scale.
#' @noRd
data_scale_points <- function(fit, s) {
  ends <- within_bounds(range(s), c(-745, 690))
  s <- c(s, seq(ends[1], ends[2], length.out = ceiling(diff(ends) / 0.03) + 1))
  x <- within_bounds(
    transformation_of(fit)$back(within_bounds(s, ends)), fit$bounds
  )
  sort(unique(x))
}

to_smoothing_scale <- function(fit, x) {
  as.double(transformation_of(fit)$forward(within_bounds(x, fit$domain)))
}

#' @export
density_at.sandpile_transformed <- function(fit, x, log = FALSE, ...) {
  s <- to_smoothing_scale(fit, x)
  # By logarithms: a tail too small to matter there may be stretched tall here.
  logs <- density_at(fit$transformed, s, log = TRUE) +
    transformation_of(fit)$log_slope(x, s)
  logs[is.infinite(s)] <- -Inf
  if (log) logs else exp(logs)
}

#' @export
cdf_at.sandpile_transformed <- function(fit, q, lower = TRUE) {
  cdf_at(fit$transformed, to_smoothing_scale(fit, q), lower)
}

#' @export
quantile_at.sandpile_transformed <- function(fit, p) {
  from_smoothing_scale(fit, quantile_at(fit$transformed, p))
}

#' @export
draw_from.sandpile_transformed <- function(fit, n, even = FALSE) {
  from_smoothing_scale(fit, draw_from(fit$transformed, n))
}

from_smoothing_scale <- function(fit, s) {
  within_bounds(as.double(transformation_of(fit)$back(s)), fit$bounds)
}

#' @export
expectation.sandpile_transformed <- function(fit, f) {
  expectation(fit$transformed, function(s) f(from_smoothing_scale(fit, s)))
}

#' @export
moments_of.sandpile_transformed <- function(fit) {
  moments_of.sandpile_estimate(fit)
}

#' @export
outline_of.sandpile_transformed <- function(fit) {
  x <- data_scale_points(fit, fine_grid(fit$transformed))
  list(x = x, y = density_at(fit, x), exact = FALSE)
}

#' @export
describe.sandpile_transformed <- function(fit) {
  about <- describe(fit$transformed)
  restated <- c("Data", "Weights", "Bounds", "Advice")
  smoothing <- setdiff(names(about$facts), restated)
  about$facts <- c(
    describe_data(fit),
    Smoothed = paste0("on the \"", fit$transform, "\" scale"),
    about$facts[smoothing], Bounds = describe_bounds(fit)
  )
  about
}
