# What fit_density() found, in words.

#' @export
describe.sandpile_density <- function(fit) {
  list(
    title = "Density estimate",
    # The knots, a coefficient for each and two more, and the point masses.
    stored = 2 * (length(fit$spline$knots) + !is.null(fit$spline)) +
      2 * nrow(fit$point_masses),
    facts = c(
      describe_data(fit),
      `Point masses` = describe_point_masses(fit),
      if (!is.null(fit$spline)) describe_curve(fit)
    )
  )
}

describe_point_masses <- function(fit) {
  masses <- point_masses_of(fit)
  if (is.null(masses)) {
    return(NULL)
  }
  shares <- paste(
    format_percent(masses$prob), "at exactly",
    format_among_data(masses$x, fit)
  )
  paste0(
    list_some(shares, 5),
    if (is.null(fit$spline)) {
      "; too few other values for a curve"
    } else {
      "; the curve describes the other values"
    }
  )
}

# Slighter clumping hardly changes the curve.
least_clumping <- 1.5

describe_curve <- function(fit) {
  c(
    Shape = describe_modes(fit),
    Edges = describe_edges(fit),
    Rounding = describe_rounding(fit),
    Clumps = if (fit$dispersion >= least_clumping && fit$step == 0) {
      paste(
        "values come in tight groups, as repeated measurements do, and tell as",
        "much as", format_count(signif(fit$n_independent, 2)), "separate ones"
      )
    },
    Detail = paste0(
      count_of(round(fit$edf, 1), "degree"), " of freedom (a bell curve has 3)",
      if (fit$smooth != 1) paste(", with smooth =", format_number(fit$smooth))
    )
  )
}

#' Positions in words, with digits enough for the data's range
#' @param x A double vector.
#' @noRd
format_among_data <- function(x, fit) {
  format_position(c(x, fit$range), fit$unit)[seq_along(x)]
}

# An edge lies a little beyond the data, but is known by the last value.
nearest_in_data <- function(x, fit) within_bounds(x, fit$range)

describe_modes <- function(fit) {
  if (min(fit$y) == max(fit$y)) {
    return("flat")
  }
  shown <- format_among_data(nearest_in_data(modes_of(fit), fit), fit)
  paste0(count_of(length(shown), "peak"), ", at ", list_some(shown, 6))
}

describe_edges <- function(fit) {
  finite <- is.finite(fit$bounds)
  both <- function(verbs, ends) {
    phrases <- paste(verbs, format_among_data(ends, fit))
    paste(phrases[finite], collapse = " and ")
  }
  if (!any(finite)) {
    NULL
  } else if (fit$bounds_given) {
    verbs <- c("starts at", "stops at")
    paste0("the curve ", both(verbs, fit$bounds), ", as you asked")
  } else {
    verbs <- c("start abruptly near", "stop abruptly near")
    ends <- nearest_in_data(fit$bounds, fit)
    paste0("the data ", both(verbs, ends), ", and so does the curve")
  }
}

describe_rounding <- function(fit) {
  width <- function(x) {
    exact <- abs(signif(x, 2) - x) < 1e-6 * x
    paste0(if (!exact) "about ", format_width(x, fit$unit, 3))
  }
  found <- c(
    if (fit$step > 0) {
      paste(
        "values lie", if (fit$jitter > 0) "near" else "on", "steps of",
        width(fit$step)
      )
    },
    if (fit$heap_unit > 0) paste("values heap up every", width(fit$heap_unit))
  )
  if (length(found) > 0) {
    paste0(paste(found, collapse = ", and "), "; the curve smooths over that")
  }
}
