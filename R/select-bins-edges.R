# From what the user asked for to the edges of the bins.

calendar_units <- c("day", "week", "month", "quarter", "year")

#' Check the arguments that say where the bins go: see `fit_histogram()`
#' @returns A list of them as plain numbers, with a `rule` and perhaps `edges`
#'   in place of `breaks`.
#' @noRd
bin_request <- function(sample, breaks = "auto", bins = NULL, width = NULL,
                        origin = NULL, range = NULL,
                        closed = c("right", "left"), pretty = FALSE) {
  unit <- sample$unit
  request <- read_breaks(breaks, sample)
  if (!is.null(request$bins) && !is.null(bins)) {
    fail_conflict("bins", "a number")
  }
  request <- override(request, list(
    bins = if (!is.null(bins)) check_count(bins, "bins", most = limits$bins),
    width = if (!is.null(width)) check_width(width, "width", unit),
    origin = if (!is.null(origin)) check_position(origin, "origin", unit),
    range = if (!is.null(range)) check_edges(range, "range", unit, 2),
    pretty = if (check_flag(pretty, "pretty")) TRUE
  ))
  check_conflicts(request)
  # A day belongs to the month that it starts, and a value to its sketch's cell.
  leftwards <- request$rule %in% calendar_units || is_coarse(sample)
  if (leftwards && length(closed) == 2) closed <- "left"
  request$closed <- check_choice(closed, "closed", c("right", "left"))
  request
}

read_breaks <- function(breaks, sample) {
  rule <- if (is.function(breaks)) "function" else "given"
  if (is.function(breaks)) breaks <- apply_rule(breaks, sample, "breaks")
  if (inherits(breaks, "sandpile_bins")) {
    list(rule = breaks$rule, edges = as.double(breaks$breaks))
  } else if (is.character(breaks)) {
    choices <- c(
      names(bin_rules()), if (is_calendar(sample$unit)) calendar_units
    )
    list(rule = check_choice(breaks, "breaks", choices))
  } else if (is_number(breaks)) {
    list(rule = rule, bins = check_count(breaks, "breaks", most = limits$bins))
  } else {
    list(rule = rule, edges = check_edges(breaks, "breaks", sample$unit))
  }
}

check_conflicts <- function(request) {
  all <- c("bins", "width", "origin", "range", "pretty")
  allowed <- if (!is.null(request$edges)) {
    character()
  } else if (request$rule %in% c("auto", "given", "function")) {
    all
  } else {
    switch(request$rule,
      log = c("bins", "range"),
      quantile = "bins",
      blocks = character(),
      if (request$rule %in% calendar_units) "range" else all[3:5]
    )
  }
  unused <- setdiff(intersect(all, names(request)), allowed)
  if (length(unused) > 0) {
    named <- is.null(request$edges)
    fail_conflict(
      unused[1], if (named) dQuote(request$rule, FALSE) else "edges"
    )
  }
}

fail_conflict <- function(arg, breaks) {
  fail("argument", c(
    "{.arg {arg}} cannot be combined with {breaks} as {.arg breaks}.",
    i = "Leave out one of them."
  ))
}

#' @returns A list: the `edges`, their `width` (`NA` if unequal), the `rule`,
#'   the side that is `closed`, `notes`, and perhaps a `criterion`.
#' @noRd
choose_bins <- function(sample, request) {
  ends <- request$range %||% sample$range
  sized <- !is.null(request$bins) || !is.null(request$width)
  if (sized && request$rule == "auto") request$rule <- "given"
  choice <- first_choice(sample, request, ends)
  if (isTRUE(request$pretty)) {
    bins <- choice$bins %||% whole_bins(diff(ends) / choice$width)
    if (!is.null(choice$edges)) bins <- length(choice$edges) - 1
    choice$edges <- pretty(ends, min(bins, limits$bins / 10), min.n = 1)
    choice[c("width", "remarks")] <- NULL
    if (length(choice$edges) < 2) choice$edges <- single_bin(ends)
  }
  edges <- choice$edges %||% lay_out_bins(choice, request, ends)
  caution_notes(choice$notes)
  chosen <- list(
    edges = edges, rule = request$rule, closed = request$closed,
    width = choice$width %||% common_width(edges),
    notes = c(choice$notes, choice$remarks, character()),
    criterion = choice$criterion
  )
  snap_bins(chosen, sample, request)
}

first_choice <- function(sample, request, ends) {
  if (request$rule %in% calendar_units) {
    return(list(edges = calendar_edges(ends, request$rule, sample$unit)))
  }
  if (!is.null(request$edges) || request$rule %in% c("given", "function")) {
    return(request[intersect(c("edges", "bins", "width"), names(request))])
  }
  if (is_constant(sample) || !isTRUE(sample$sd > 0)) {
    return(list(bins = 1))
  }
  if (request$rule %in% c("cv", "blocks")) {
    check_sketch_gives(sample, "that rule's bins", 'Use "plugin".', rows = TRUE)
  }
  choice <- bin_rules()[[request$rule]]$choose(sample, request)
  bins <- choice$bins %||% (diff(ends) / choice$width)
  if (is.null(choice$edges) && bins > min(max(1e5, sample$size), limits$bins)) {
    choice <- list(bins = 1e4, notes = c(choice$notes, bins = paste0(
      "The rule asks for ", count_of(ceiling(bins), "bin"), ", so 10,000 were ",
      "used. With far values, \"auto\" or \"log\" will show more."
    )))
  }
  choice
}

common_width <- function(edges) {
  widths <- diff(edges)
  even <- diff(range(widths)) <= 1e-9 * widths[1] + least_width(edges)
  if (even) mean(widths) else NA_real_
}

single_bin <- function(ends) ends + c(-1, 1) * max(0.5, least_width(ends))

lay_out_bins <- function(choice, request, ends) {
  origin <- request$origin %||% choice$origin
  if (is.null(choice$width)) {
    if (diff(ends) <= least_width(ends) && choice$bins == 1) {
      ends <- single_bin(ends)
    }
    if (diff(ends) == 0) ends <- single_bin(ends)
    if (is.null(origin) || !is.null(request$bins)) {
      return(counted_edges(ends, choice$bins, origin %||% ends[1]))
    }
  }
  width <- choice$width %||% (diff(ends) / choice$bins)
  if (!is.null(request$width) && width < least_width(ends)) {
    check_bin_count(diff(ends) / width)
    fail("argument", "{.arg width} is too small to tell edges apart at values
                      as large as {format_number(max(abs(ends)))}.")
  }
  if (!is.null(request$bins)) {
    return((origin %||% ends[1]) + width * 0:request$bins)
  }
  equal_edges(ends, max(width, least_width(ends)), origin %||% ends[1])
}

#' Edges from `origin`, both ways, as many as it takes to cover `ends`
#' @noRd
equal_edges <- function(ends, width, origin) {
  steps <- (ends - origin) / width
  check_bin_count(ceiling(steps[2] - min(steps[1], 0)) - 1)
  # One spare on each side, then the counting's own test of what is needed.
  first <- min(floor(steps[1]), 0)
  edges <- origin + width * seq(first - 1, max(ceiling(steps[2]), first) + 1)
  lowest <- max(which(cpp_cuts(edges, "left")[-length(edges)] <= ends[1]))
  lowest <- min(lowest, 2 - first)
  highest <- min(which(cpp_cuts(edges, "right") > ends[2]))
  edges <- edges[lowest:max(highest, lowest + 1)]
  check_bin_count(length(edges) - 1)
  reach_ends(edges, ends)
}

#' Exactly `bins` equal bins, as narrow as can cover `ends` with an edge at
#' `origin`
#' @noRd
counted_edges <- function(ends, bins, origin) {
  sides <- pmax(c(origin - ends[1], ends[2] - origin), 0)
  if (all(sides > 0) && bins == 1) {
    fail("argument", "One bin cannot have {.arg origin} inside the data.")
  }
  left <- 0:bins
  widths <- pmax(sides[1] / left, sides[2] / (bins - left), na.rm = TRUE)
  width <- max(min(widths), least_width(ends))
  reach_ends(origin + width * (left - left[which.min(widths)]), ends)
}

#' Move outer edges that fall short by rounding onto the data's ends
#' @noRd
reach_ends <- function(edges, ends) {
  last <- length(edges)
  replace(
    edges, c(1, last), c(min(edges[1], ends[1]), max(edges[last], ends[2]))
  )
}

#' @param by A string: one of `calendar_units`.
#' @noRd
calendar_edges <- function(ends, by, unit) {
  days <- c(day = 1, week = 7, month = 28, quarter = 89, year = 365)[[by]]
  bins <- convert_unit(diff(ends), unit_name(unit), "days") / days
  check_bin_count(ceiling(bins))
  start <- as.character(cut(with_unit(ends[1], unit), by))
  if (unit_name(unit) == "days") {
    start <- as.Date(start)
  } else {
    start <- as.POSIXct(start, tz = c(unit$tzone, "")[1])
    # Days, to a clock that changes in summer, are not all 24 hours long.
    by <- switch(by,
      day = "DSTday",
      week = "7 DSTdays",
      by
    )
  }
  edges <- as.double(seq(start, by = by, length.out = ceiling(bins) + 3))
  edges[seq_len(sum(edges <= ends[2]) + 1)]
}
