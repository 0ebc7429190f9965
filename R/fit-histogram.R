#' Histogram
#'
#' Counts the values in each bin. A bin's height is its count over \eqn{n} times
#' its width, so the area is 1 and the histogram is a density, with all the
#' verbs of [ddens()].
#'
#' Equal bins are \eqn{(origin + (i - 1) b, origin + i b]}, as many as reach the
#' maximum, and the lowest edge is included; `closed = "left"` mirrors that. A
#' value within a few units in the last place of an edge is on it, so 0.3 and
#' `0.1 + 0.2` share a bin. Values outside the edges are left out with a
#' warning, and counted in `n_outside` rather than `n`.
#'
#' Rounded data often lie on the edges, and the bin that includes both of its
#' own would then hold an extra value. So where a given `width` is a whole
#' number of the data's steps, up to 31, and no `origin` or `range` is given,
#' the bins start half a step below the minimum instead: `1:6` with `width = 1`
#' has six bins of one value.
#'
#' The first edge may be `-Inf` and the last `Inf`. An open bin counts every
#' finite value on its side. A height needs a width, so in `$breaks`, the verbs
#' and the plot it ends at the farthest value, or is as wide as its neighbour if
#' that is more; `notes` says where.
#'
#' @section Dates and times:
#' `breaks` may be any period that [cut.Date()] or [cut.POSIXt()] takes:
#' `"sec"`, `"min"`, `"hour"`, `"day"`, `"week"`, `"month"`, `"quarter"` or
#' `"year"`, in the plural too, and with a number, as in `"15 mins"`. A `width`
#' that is a lubridate period of months or years means the same. The bins start
#' with the period that holds the earliest value, and are closed on the left.
#' Days run from midnight to midnight on the data's own clock, and weeks from
#' Monday.
#'
#' @section Several dimensions:
#' With a matrix or data frame, each column is cut into bins, and only the cells
#' that hold data are stored. `bins`, `width` and `origin` may have a value for
#' each column, and `breaks` and `range` may be lists. The rules `"auto"`,
#' `"scott"` and `"fd"` take \eqn{n^{-1/(d + 2)}} in place of \eqn{n^{-1/3}}.
#' The result has `breaks`, a list; `cells`, a matrix of the occupied cells'
#' bins; their `counts` and `density`; and the share of cells that are `empty`.
#' Finding the occupied cells makes three columns some 20 times as slow as one.
#' See [plot.sandpile_joint()].
#'
#' @inheritParams fit_normal
#' @inheritParams sandpile-groups
#' @inheritParams sandpile-circular
#' @param breaks The name of a rule of [select_bins()], or a result of that
#'   function; a vector of edges; or a function of `x` that returns the edges or
#'   their number of bins. For dates and times also a period: see Dates and
#'   times.
#' @param bins A whole number: exactly this many bins, up to a million. They are
#'   equal unless `breaks` is `"log"` or `"quantile"`.
#' @param width A number: the width of each bin.
#' @param origin A number: where the bins start; by default the minimum, or
#'   for `"auto"` a round number below it. One above the minimum is an edge from
#'   which the bins extend both ways.
#' @param range Two numbers: the interval to cover, in place of the data's.
#' @param closed A string: `"right"` or `"left"`, the edge that a bin includes.
#'   A result of [select_bins()] brings its own, unless this is given.
#' @param pretty A flag: move the edges to round numbers, as [hist()] does?
#' @returns A `sandpile_histogram`, a list with `breaks`, `counts`, `density`
#'   and `mids` as from [hist()]; `width`, `rule` and `closed`; `n`, `n_missing`
#'   and `n_outside`; and `notes`, which record any fallback. Sampling weights
#'   are scaled so that the counts sum to `n`.
#' @references
#' Scott, D. W. (1992). *Multivariate Density Estimation: Theory, Practice, and
#' Visualization*. Wiley.
#' @seealso [select_bins()], [plot.sandpile_histogram()], [fit_polygon()]
#' @examples
#' plot(fit_histogram(faithful$eruptions))
#' lines(fit_kde(faithful$eruptions))
#'
#' fit_histogram(midterm, width = 4, origin = 0)$counts
#' plot(fit_histogram(islands, "log"), log = "xy")
#' @export
fit_histogram <- function(x, breaks = "auto", bins = NULL, width = NULL,
                          origin = NULL, range = NULL,
                          closed = c("right", "left"), pretty = FALSE, ...,
                          weights = NULL,
                          weight_type = c("sampling", "frequency"),
                          na.rm = FALSE, by = NULL, data = NULL,
                          period = NULL) {
  if (has_groups(x)) {
    quickly <- in_shared_bins(new_histogram)
    return(fit_each_group(fit_histogram, share_bins, quickly, "plane"))
  }
  check_no_dots(...)
  if ((is_table(x) || is_joint_sketch(x)) && !wants_circle(x, period)) {
    table <- table_or_sketch(
      x, weights, weight_type, na.rm, label_of(substitute(x))
    )
    given <- list(
      breaks = breaks, bins = bins, width = width, origin = origin,
      range = range, closed = closed, pretty = pretty
    )
    return(fit_joint_histogram(table, given))
  }
  name <- label_of(substitute(x))
  scan <- if (is.null(weights) && is.null(period)) {
    counting_scan(x, breaks, closed)
  }
  sample <- if (is.null(scan)) {
    sample_or_circle(x, period, weights, weight_type, na.rm, name)
  } else {
    new_sample(x, weights, weight_type, na.rm, name, scan)
  }
  check_finite_sample(sample)
  request <- bin_request(
    sample, breaks, bins, width, origin, range, closed, pretty
  )
  choose <- if (on_circle(sample)) choose_sectors else choose_bins
  new_histogram(sample, choose(sample, request))
}

describe_bins <- function(fit, title) {
  size <- if (is.na(fit$width)) {
    "of unequal widths"
  } else {
    paste("of width", format_width(fit$width, fit$unit))
  }
  data <- describe_data(override(unclass(fit), list(n = fit$n + fit$n_outside)))
  facts <- c(
    data,
    Outside = describe_outside(fit),
    Bins = paste0(
      format_count(fit$bins), " ", size, ", closed on the ", fit$closed
    ),
    `Chosen by` = describe_rule(fit$rule), Shifts = fit[["shifts"]]
  )
  stored <- length(fit$edges) + length(pieces_of(fit)$left)
  list(title = title, facts = facts, stored = stored)
}

describe_outside <- function(fit) {
  if (fit$n_outside > 0) {
    paste(format_count(fit$n_outside), "of them, beyond the bins and left out")
  }
}

#' @export
describe.sandpile_histogram <- function(fit) {
  describe_bins(fit, if (on_circle(fit)) "Circular histogram" else "Histogram")
}

#' @export
as.data.frame.sandpile_histogram <- function(x, ...) {
  x <- current_format(x)
  last <- length(x$breaks)
  new_frame(
    left = x$breaks[-last], right = x$breaks[-1], mid = x$mids,
    count = x$counts, density = x$density
  )
}
