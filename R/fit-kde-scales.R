# The changes of scale that `transform` can name.

#' @param fit A list of the `transform`, its `domain` and the `bounds`, and the
#'   `bw` once that is chosen.
#' @returns A result of `new_map()`.
#' @noRd
transformation_of <- function(fit) {
  if (is.null(fit$transform)) {
    return(identity_map())
  }
  transformations[[fit$transform]]$map(fit)
}

#' @param forward,back Functions from the data's x to the smoothing's s, and
#'   back.
#' @param log_slope A function of x and s: the log of the slope of `forward`.
#' @param log_slope_derivatives A function of s: a list of the `first` and
#'   `second` derivatives of `log_slope` with respect to s.
#' @param limits A double vector of two: the s beyond which x is lost.
#' @param bends A function from two ends to points of s between them, so close
#'   that the map is nearly straight from each to the next.
#' @noRd
new_map <- function(forward, back, log_slope, log_slope_derivatives,
                    limits = exp_limits, bends = even_bends) {
  list(
    forward = forward, back = back, log_slope = log_slope,
    log_slope_derivatives = log_slope_derivatives, limits = limits,
    bends = bends
  )
}

# From where exp() underflows to where it passes the limit on values, 1e300.
exp_limits <- c(-745, 690)

even_bends <- function(ends) {
  # Where a slope changes by 3% a step, chords miss the area by under 0.01%.
  step <- 0.03
  seq.int(ends[1], ends[2], length.out = ceiling(gaps_of(ends) / step) + 1)
}

identity_map <- function() {
  new_map(
    identity, identity, function(x, s) numeric(length(s)),
    function(s) list(first = numeric(length(s)), second = 0),
    limits = c(-Inf, Inf), bends = identity
  )
}

log_map <- function(fit) {
  lo <- fit$domain[1]
  logarithmic_map(function(x) log(x - lo), function(s) lo + exp(s))
}

log1p_map <- function(fit) logarithmic_map(log1p, expm1)

logarithmic_map <- function(forward, back) {
  new_map(forward, back, function(x, s) -s, function(s) {
    list(first = rep(-1, length(s)), second = 0)
  })
}

asinh_map <- function(fit) {
  log_cosh <- function(s) abs(s) + log1p(exp(-2 * abs(s))) - log(2)
  new_map(
    asinh, sinh, function(x, s) -log_cosh(s),
    function(s) list(first = -tanh(s), second = -1 / cosh(s)^2),
    limits = c(-1, 1) * exp_limits[2]
  )
}

#' The square root, with a finite slope at 0
#'
#' Its own slope would make any estimate infinite there. So within two
#' bandwidths of 0 the root gives way to the parabola that joins it smoothly,
#' which moves no mass across the `join`. A nearer join would leave a false peak
#' at 0, from the mass that smoothing carries there.
#' @noRd
sqrt_map <- function(fit) {
  bw <- fit[["join_bw"]] %||% fit[["bw"]]
  reaches_zero <- !is.null(bw) && fit$bounds[1] == 0
  join <- if (reaches_zero) min(2 * bw, sqrt(fit$bounds[2])) else 0
  near <- function(s, far, formula) {
    i <- which(s < join)
    replace(far, i, formula(s[i] / join))
  }
  # The parabola is s = u (3 - u) / 2, in units of the join on both scales.
  slope_at <- function(s) sqrt(9 - 8 * s) / 2
  new_map(
    forward = function(x) {
      near(sqrt(x), sqrt(x), function(root) join * root^2 * (3 - root^2) / 2)
    },
    back = function(s) {
      near(s, s^2, function(s) join^2 * 2 * s / (1.5 + slope_at(s)))
    },
    log_slope = function(x, s) {
      near(s, -log(2 * s), function(s) log(slope_at(s)) - log(join))
    },
    log_slope_derivatives = function(s) {
      first <- near(s, -1 / s, function(s) -1 / slope_at(s)^2 / join)
      list(first = first, second = ifelse(s < join, -2, 1) * first^2)
    },
    limits = c(0, sqrt(.Machine$double.xmax) / 2),
    bends = function(ends) {
      if (ends[2] <= join) {
        return(ends)
      }
      exp(even_bends(log(c(max(ends[1], join), ends[2]))))
    }
  )
}

logit_map <- function(fit) {
  link_map(fit, stats::qlogis, stats::plogis, stats::dlogis, function(s) {
    list(first = tanh(s / 2), second = 2 * stats::dlogis(s))
  })
}

probit_map <- function(fit) {
  link_map(fit, stats::qnorm, stats::pnorm, stats::dnorm, function(s) {
    list(first = s, second = 1)
  })
}

#' A map of an interval by a distribution's quantile function
#' @param q,p,d The distribution's functions; it is symmetric about 0.
#' @inheritParams new_map
#' @noRd
link_map <- function(fit, q, p, d, log_slope_derivatives) {
  lo <- fit$domain[1]
  hi <- fit$domain[2]
  # Each half is measured from its own bound, so that neither loses digits.
  new_map(
    forward = function(x) {
      ifelse(x - lo < hi - x, 1, -1) * q(pmin(x - lo, hi - x) / (hi - lo))
    },
    back = function(s) {
      offset <- (hi - lo) * p(-abs(s))
      ifelse(s < 0, lo + offset, hi - offset)
    },
    log_slope = function(x, s) -log(hi - lo) - d(s, log = TRUE),
    log_slope_derivatives = log_slope_derivatives
  )
}

#' The table of transformations
#' @returns A list with, for each, its `domain`, a function of the data's range
#'   and the bounds; whether that is `closed` at its lower end; whether the
#'   estimate `stops_at_zero` for data that do; and its `map`: see `new_map()`.
#' @noRd
transformations <- local({
  entry <- function(map, domain, closed = FALSE, stops_at_zero = closed) {
    list(
      map = map, domain = domain, closed = closed, stops_at_zero = stops_at_zero
    )
  }
  above <- function(lowest) function(range, bounds) c(lowest, Inf)
  between_bounds <- function(range, bounds) bounds
  list(
    log = entry(log_map, above(0)),
    log1p = entry(log1p_map, above(-1), stops_at_zero = TRUE),
    shifted_log = entry(log_map, function(range, bounds) c(range[1] - 1, Inf)),
    sqrt = entry(sqrt_map, above(0), closed = TRUE),
    asinh = entry(asinh_map, above(-Inf)),
    logit = entry(logit_map, between_bounds),
    probit = entry(probit_map, between_bounds)
  )
})

#' Check that a transformation can take the data
#' @param arg A string: what to call the data.
#' @returns A list of its `domain` and of the estimate's `bounds`.
#' @noRd
transform_support <- function(name, sample, bounds, arg = "x") {
  entry <- transformations[[name]]
  domain <- entry$domain(sample$range, bounds)
  if (name %in% c("logit", "probit") && !all(is.finite(domain))) {
    fail("bounds", "{.code transform = \"{name}\"} needs two finite
                    {.arg bounds} for {.arg {arg}}, such as {.code c(0, 1)}.")
  }
  outside <- function(x) {
    x < domain[1] | x >= domain[2] | (x == domain[1] & !entry$closed)
  }
  if (any(outside(sample$range))) {
    fail_domain(name, domain, entry$closed, sample, outside, arg)
  }
  if (entry$stops_at_zero && sample$range[1] >= 0 && bounds[2] > 0 &&
    (bounds[1] == -Inf || entry$closed)) {
    bounds[1] <- max(bounds[1], 0)
  }
  list(domain = domain, bounds = bounds)
}

to_smoothing_scale <- function(fit, x, map = transformation_of(fit)) {
  as.double(map$forward(within_bounds(x, fit$domain)))
}

from_smoothing_scale <- function(fit, s, map = transformation_of(fit)) {
  within_bounds(as.double(map$back(s)), fit$bounds)
}

#' @param outside A function: is each value outside the `domain`?
#' @noRd
fail_domain <- function(name, domain, closed, sample, outside, arg) {
  needs <- if (is.finite(domain[2])) {
    "strictly between {domain[1]} and {domain[2]}"
  } else if (closed) {
    "of {domain[1]} or more"
  } else {
    "above {domain[1]}"
  }
  remedy <- if (is.finite(domain[2])) {
    "{.arg bounds} alone allow values on a bound."
  } else if (name == "shifted_log") {
    "Values this large lose a shift of 1: change their units."
  } else if (sample$range[1] == 0) {
    "{.val log1p} and {.val sqrt} allow zeros."
  } else {
    "{.val asinh} allows zeros and negative values, as does {.val shifted_log}."
  }
  fail("bounds", c(
    paste0(
      "{.code transform = \"{name}\"} needs values ", needs, ", but
       {.arg {arg}} has {count_of(count_where(sample, outside), 'other')}."
    ),
    i = remedy
  ))
}
