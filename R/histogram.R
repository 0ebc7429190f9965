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
#' @section Several dimensions:
#' With a matrix or data frame, each column is cut into bins, and only the cells
#' that hold data are stored. `bins`, `width` and `origin` may have a value for
#' each column, and `breaks` and `range` may be lists. The rules `"auto"`,
#' `"scott"` and `"fd"` take \eqn{n^{-1/(d + 2)}} in place of \eqn{n^{-1/3}}.
#' The result has `breaks`, a list; `cells`, a matrix of the occupied cells'
#' bins; their `counts` and `density`; and the share of cells that are `empty`.
#' See [plot.sandpile_joint()].
#'
#' @inheritParams fit_normal
#' @param breaks The name of a rule of [select_bins()], or a result of that
#'   function; a vector of edges; or a function of `x` that returns the edges or
#'   their number of bins. For dates and times also `"day"`, `"week"`,
#'   `"month"`, `"quarter"` or `"year"`, which are closed on the left.
#' @param bins A whole number: exactly this many bins, up to a million. They are
#'   equal unless `breaks` is `"log"` or `"quantile"`.
#' @param width A number: the width of each bin.
#' @param origin A number: where the bins start; by default the minimum. One
#'   above the minimum is an edge from which the bins extend both ways.
#' @param range Two numbers: the interval to cover, in place of the data's.
#' @param closed A string: `"right"` or `"left"`, the edge that a bin includes.
#' @param pretty A flag: move the edges to round numbers, as [hist()] does?
#' @returns A `sandpile_histogram`, a list with `breaks`, `counts`, `density`
#'   and `mids` as from [hist()]; `width`, `rule` and `closed`; `n`, `n_missing`
#'   and `n_outside`; and `notes`, which record any fallback. Sampling weights
#'   are scaled so that the counts sum to `n`.
#' @seealso [plot.sandpile_histogram()], [fit_polygon()]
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
                          na.rm = FALSE) {
  check_no_dots(...)
  if (is_table(x)) {
    table <- new_table(x, weights, weight_type, na.rm, label_of(substitute(x)))
    given <- list(
      breaks = breaks, bins = bins, width = width, origin = origin,
      range = range, closed = closed, pretty = pretty
    )
    return(fit_joint_histogram(table, given))
  }
  sample <- sample_or_sketch(
    x, weights, weight_type, na.rm, label_of(substitute(x))
  )
  check_finite_sample(sample)
  request <- bin_request(
    sample, breaks, bins, width, origin, range, closed, pretty
  )
  new_histogram(sample, choose_bins(sample, request))
}

#' @param chosen A result of `choose_bins()`.
#' @noRd
new_histogram <- function(sample, chosen) {
  edges <- chosen$edges
  counted <- count_bins(sample, edges, chosen$closed)
  fields <- list(
    breaks = with_unit(edges, sample$unit),
    counts = counted$counts,
    density = counted$counts / sum(counted$counts) / diff(edges),
    mids = with_unit(midpoints(edges), sample$unit)
  )
  new_object(
    c(fields, binned_fields(sample, chosen, counted)),
    c(
      "sandpile_histogram", "sandpile_steps", "sandpile_piecewise",
      "sandpile_estimate"
    )
  )
}

#' @returns A list of the bins' `counts`, and the number of values `outside`.
#' @noRd
count_bins <- function(sample, edges, closed) {
  weights <- if (is.null(sample[["sketch"]])) {
    run_core(cpp_count_bins, sample, edges, closed)
  } else {
    sketch_bin_weights(sample, edges, closed)
  }
  ends <- c(1, length(weights))
  beyond <- weights[ends]
  counts <- weights[-ends]
  if (sample$weighting == "sampling") {
    if (sum(beyond) > 0) {
      rows <- override(sample, list(weighting = "none"))
      beyond <- run_core(cpp_count_bins, rows, edges, closed)[ends]
    }
    counts <- counts / sum(counts) * (count_in(sample) - sum(beyond))
  }
  shown <- format_position(range(edges), sample$unit)
  if (!isTRUE(sum(counts) > 0)) {
    fail(
      "empty", "No value lies within the bins, from {shown[1]} to {shown[2]}."
    )
  }
  if (sum(beyond) > 0) {
    caution("outside", c(
      "Left out {count_of(sum(beyond), 'value')} outside the bins:
       {format_count(beyond[1])} below {shown[1]} and {format_count(beyond[2])}
       above {shown[2]}.",
      i = "{.field n_outside} counts them; the heights describe the rest."
    ))
  }
  list(
    counts = counts, outside = sum(beyond), edges = edges,
    error_bound = attr(weights, "error_bound")
  )
}

#' The fields that every estimate made from bins has
#' @noRd
binned_fields <- function(sample, chosen, counted) {
  fields <- sample_fields(sample)
  fields$n <- fields$n - counted$outside
  fields$error_bound <- counted$error_bound
  chosen$notes <- c(
    chosen$notes, sketch_count_note(counted$error_bound, counted$counts)
  )
  c(
    chosen[c("width", "rule", "closed", "notes")],
    list(
      bins = length(chosen$edges) - 1, n_outside = counted$outside,
      edges = counted$edges, sample = kept_sample(sample)
    ),
    fields
  )
}

describe_bins <- function(fit) {
  size <- if (is.na(fit$width)) {
    "of unequal widths"
  } else {
    paste("of width", format_width(fit$width, fit$unit))
  }
  data <- describe_data(override(unclass(fit), list(n = fit$n + fit$n_outside)))
  c(
    data,
    Outside = describe_outside(fit),
    Bins = paste0(
      format_count(fit$bins), " ", size, ", closed on the ", fit$closed
    ),
    `Chosen by` = describe_rule(fit$rule)
  )
}

describe_rule <- function(rule) {
  describe_choice(rule, bin_rules()[[rule]]$label %||% "the calendar")
}

describe_outside <- function(fit) {
  if (fit$n_outside > 0) {
    paste(format_count(fit$n_outside), "of them, beyond the bins and left out")
  }
}

#' @export
describe.sandpile_histogram <- function(fit) {
  list(title = "Histogram", facts = describe_bins(fit))
}

#' @export
as.data.frame.sandpile_histogram <- function(x, ...) {
  last <- length(x$breaks)
  new_frame(
    left = x$breaks[-last], right = x$breaks[-1], mid = x$mids,
    count = x$counts, density = x$density
  )
}
