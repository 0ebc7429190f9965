# A ggplot2 scale, as an estimate sees it.
#
# A stat gets the data already transformed. They are fitted that way, but for
# the `sign` of a reversed scale, so that "left" and "at or below" keep their
# meaning. A stat's axis also has the data's `unit`; whether it is `plain`,
# leaving their numbers as they were; and the `window` that can be drawn in.

#' @param side A string: `"x"` or `"y"`.
#' @param values A double vector: the data on the scale.
#' @param unit A result of `unit_of()`, for the data before the scale.
#' @noRd
stat_axis <- function(scale, coord, side, values, unit) {
  if (scale$is_discrete()) {
    return(list(
      sign = 1, plain = TRUE, window = c(-Inf, Inf),
      categories = as.character(scale$get_limits())
    ))
  }
  map <- scale_map(scale)
  ends <- ends_of(as.double(values))
  # A third place tells the scale's direction, even if the data are constant.
  places <- c(ends, ends[2] + max(abs(ends[2]), 1) / 1024)
  originals <- map$inverse(places)
  numbers <- as.double(originals)
  sign <- if (isTRUE(numbers[3] < numbers[2])) -1 else 1
  # The scale may have converted the data, but only they know their time zone.
  own <- unit_of(originals)
  if (!is.null(own) && !(is_time(own) && is_time(unit))) unit <- own
  axis <- list(
    sign = sign, unit = unit, map = map, bend = coord$trans[[side]],
    plain = identical(numbers, sign * places)
  )
  axis$window <- sort(sign * drawable(scale, axis, ends))
  axis
}

scale_map <- function(scale) {
  if (is.null(scale$get_transformation)) {
    return(scale$trans)
  }
  scale$get_transformation()
}

#' The part of a scale that its limits, its domain and the coordinates allow
#' @param ends A double vector: the range of the data on the scale.
#' @noRd
drawable <- function(scale, axis, ends) {
  window <- c(-Inf, Inf)
  if (!axis$plain) {
    domain <- suppressWarnings(as.double(axis$map$transform(axis$map$domain)))
    if (!anyNA(domain)) window <- sort(domain)
  }
  if (is.numeric(scale$limits)) {
    limits <- sort(ifelse(is.na(scale$limits), c(-Inf, Inf), scale$limits))
    window <- within_bounds(limits, window)
  }
  if (is.null(axis$bend)) {
    return(window)
  }
  # An edge that the coordinates send far away, as a logarithm does 0, is
  # approached only halfway.
  edges <- sort(as.double(axis$bend$domain))
  reach <- function(x) suppressWarnings(as.double(axis$bend$transform(x)))
  far <- is.finite(edges) & !is.finite(reach(round(edges, 10)))
  within_bounds(ifelse(far, edges / 2 + ends / 2, edges), window)
}

#' The data on a scale, as they are to be fitted
#' @noRd
values_to_fit <- function(values, axis) {
  values <- as.double(values)
  if (!is.null(axis$categories)) {
    return(factor(axis$categories[values], axis$categories))
  }
  if (axis$sign < 0) values <- -values
  if (axis$plain) with_unit(values, axis$unit) else values
}

#' Positions in the data's units, as they are to be fitted
#' @param arg A string: the argument's name.
#' @noRd
positions_to_fit <- function(given, arg, axis) {
  places <- as_positions(given, arg, axis$unit)
  if (axis$plain) {
    return(places)
  }
  moved <- suppressWarnings(axis$map$transform(with_unit(places, axis$unit)))
  moved <- axis$sign * as.double(moved)
  # What the scale cannot hold is as far as it goes in that direction.
  beyond <- is.nan(moved)
  replace(moved, beyond, ifelse(places[beyond] > 0, Inf, -Inf))
}

position_arguments <- c(
  "bounds", "from", "to", "breaks", "origin", "range", "point_masses"
)

#' @param arguments A named list of arguments for a `fit_*()`.
#' @noRd
arguments_to_fit <- function(arguments, axis) {
  if (!axis$plain && is.list(arguments[["breaks"]])) {
    arguments$breaks <- arguments$breaks[["breaks"]]
  }
  for (arg in intersect(position_arguments, names(arguments))) {
    given <- arguments[[arg]]
    is_count <- arg == "breaks" && length(given) == 1
    is_places <- is.numeric(unclass(given)) || inherits(given, "POSIXlt")
    if (is_count || !is_places) next
    moved <- positions_to_fit(given, arg, axis)
    if (!arg %in% c("bounds", "breaks")) moved <- at_reach(moved, arg, axis)
    arguments[[arg]] <- moved
  }
  for (arg in intersect(c("bw", "h", "width"), names(arguments))) {
    arguments[[arg]] <- length_to_fit(arguments[[arg]], arg, axis)
  }
  ends <- c(arguments[["from"]], arguments[["to"]])
  if (axis$sign < 0 && length(ends) == 2) {
    arguments[c("from", "to")] <- as.list(sort(ends))
  }
  arguments
}

# An end that a scale sends to infinity, as a logarithm does 0, asks nothing.
at_reach <- function(moved, arg, axis) {
  if (axis$plain || arg == "range") {
    return(moved)
  }
  if (!all(is.infinite(moved))) moved[!is.infinite(moved)]
}

length_to_fit <- function(given, arg, axis) {
  if (is.null(unit_of(given))) {
    return(given)
  }
  if (!axis$plain) {
    fail("argument", c(
      "{.arg {arg}} has a unit, but on a transformed scale no length has one.",
      i = "Give a plain number: on a log10 scale, 1 is a decade."
    ))
  }
  check_width(given, arg, axis$unit)
}
