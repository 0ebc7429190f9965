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
    format_position(c(masses$x, fit$range), fit$unit)[seq_along(masses$x)]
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

describe_curve <- function(fit) {
  c(
    Shape = describe_modes(fit),
    Edges = describe_edges(fit),
    Rounding = describe_rounding(fit),
    Clumps = if (fit$dispersion >= 1.5 && fit$step == 0) {
      paste(
        "values come in clumps, so every", format_number(fit$dispersion, 2),
        "count as one"
      )
    },
    Detail = paste0(
      count_of(round(fit$edf, 1), "degree"), " of freedom (a bell curve has 3)",
      if (fit$smooth != 1) paste(", with smooth =", format_number(fit$smooth))
    )
  )
}

describe_modes <- function(fit) {
  modes <- modes_of(fit)
  if (min(fit$y) == max(fit$y)) {
    return("flat")
  }
  shown <- format_position(c(modes, fit$range), fit$unit)[seq_along(modes)]
  paste0(count_of(length(modes), "peak"), ", at ", list_some(shown, 6))
}

describe_edges <- function(fit) {
  finite <- is.finite(fit$bounds)
  if (!any(finite)) {
    return(NULL)
  }
  shown <- format_position(c(fit$bounds, fit$range), fit$unit)[1:2]
  paste0(
    "the curve ", paste(
      paste(c("starts at", "stops at"), shown)[finite],
      collapse = " and "
    ),
    if (fit$bounds_given) ", as you asked" else ", as the data do"
  )
}

describe_rounding <- function(fit) {
  width <- function(x) format_width(x, fit$unit, 3)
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
