distance_from_bound <- function(x, bounds) pmin(x - bounds[1], bounds[2] - x)

#' @param arg A string: what to call the data.
#' @returns A double vector of two.
#' @noRd
check_bounds <- function(bounds, sample, arg = "x") {
  if (identical(bounds, c(-Inf, Inf))) {
    return(bounds)
  }
  ends <- as_positions(bounds, "bounds", sample$unit)
  usable <- length(ends) == 2 && isTRUE(ends[1] < ends[2]) &&
    all(is.infinite(ends) | abs(ends) <= limits$magnitude)
  if (!usable) {
    fail_argument(bounds, "bounds", "a lower and an upper end, as in c(0, Inf)")
  }
  if (sample$range[1] < ends[1] || sample$range[2] > ends[2]) {
    shown <- format_position(c(ends, sample$range), sample$unit)
    outside <- count_where(sample, function(x) x < ends[1] | x > ends[2])
    fail("bounds", c(
      "{.arg {arg}} has {count_of(outside, 'value')} outside the bounds,
       {shown[1]} and {shown[2]}: it runs from {shown[3]} to {shown[4]}.",
      i = "Widen {.arg bounds}, or set them aside with {.fn screen_sample}."
    ))
  }
  ends
}

#' The number of observations for which `holds`, a function of the values
#' @noRd
count_where <- function(sample, holds) {
  rows <- finite_rows(sample)
  found <- holds(rows$values)
  if (sample$weighting == "frequency") sum(rows$weights[found]) else sum(found)
}

#' Each column's bounds, unchecked, from a list of them or two ends for all
#' @noRd
bounds_by_column <- function(bounds, names) {
  unlisted <- is.atomic(bounds) && any(names(bounds) %in% names)
  if (is.matrix(bounds) || unlisted) {
    fail_argument(bounds, "bounds", "a list, as in list(depth = c(0, Inf))")
  }
  listed <- is.list(bounds) && !inherits(bounds, "POSIXlt")
  by_column(if (listed) bounds else list(bounds), "bounds", names)
}

#' A setting of some columns, by name; or as for `per_column()`, if unnamed
#' @returns A list, with `NULL` for each column that has none.
#' @noRd
by_column <- function(x, arg, names) {
  if (length(x) == 0) {
    return(vector("list", length(names)))
  }
  if (!is.vector(x) && !is.list(x)) fail_argument(x, arg, "a vector or list")
  if (!any(nzchar(names(x)))) {
    return(per_column(x, arg, names))
  }
  columns <- check_vars(names(x), names, paste0("names(", arg, ")"))
  replace(vector("list", length(names)), columns, as.list(x))
}

check_unbounded <- function(bounds) {
  if (!identical(bounds, c(-Inf, Inf))) {
    fail("argument", c(
      "A bandwidth matrix does not depend on {.arg bounds}.",
      i = "Give them to {.fn fit_kde}."
    ))
  }
}

#' Refuse what only a line has
#' @noRd
check_endless <- function(bounds, transform = NULL, boundary = "reflect") {
  given <- c(
    bounds = !identical(bounds, c(-Inf, Inf)),
    boundary = boundary != "reflect", transform = !is.null(transform)
  )
  if (any(given)) {
    fail(c("circular", "argument"), c(
      "{.arg {names(which(given))[1]}} cannot be used with a {.arg period}: a
       circle has no ends, and no other scale.",
      i = "For data on one arc, leave out {.arg period} and give plain numbers."
    ))
  }
}

#' Reflect each of `x` in two `ends` until it lies between them
#' @noRd
folded_into <- function(x, ends) {
  width <- ends[[2]] - ends[[1]]
  for (side in which(is.finite(ends))) {
    inward <- c(1, -1)[side]
    past <- inward * (ends[[side]] - x)
    out <- which(past > 0)
    past <- past[out] %% (2 * width)
    x[out] <- ends[[side]] + inward * pmin(past, 2 * width - past)
  }
  within_bounds(x, ends)
}
