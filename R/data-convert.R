# Moving positions and widths into the data's unit.

seconds_in <- c(secs = 1, mins = 60, hours = 3600, days = 86400, weeks = 604800)

#' @param from,to Strings: the names of units.
#' @param arg A string: what to call the values in an error.
#' @noRd
convert_unit <- function(values, from, to, arg = "x") {
  if (from == to) {
    return(values)
  }
  if (all(c(from, to) %in% names(seconds_in))) {
    return(values * seconds_in[[from]] / seconds_in[[to]])
  }
  check_suggested("units")
  # The units package spells a difftime's units without the s.
  spelt <- function(name) {
    if (name %in% names(seconds_in)) sub("s$", "", name) else name
  }
  amounts <- units::set_units(values, spelt(from), mode = "standard")
  tryCatch(
    as.double(units::set_units(amounts, spelt(to), mode = "standard")),
    error = function(error) {
      fail("type", "{.arg {arg}} is in {from}, which cannot be converted to the
                    data's {to}.")
    }
  )
}

#' Positions in one unit as positions in another; plain numbers are in either
#' @param from,to Results of `unit_of()`.
#' @noRd
convert_positions <- function(values, from, to, arg) {
  if (is.null(from) || is.null(to)) {
    return(values)
  }
  if (is_calendar(from) != is_calendar(to)) {
    what <- ifelse(
      c(is_calendar(from), is_calendar(to)), "dates or times", "amounts"
    )
    fail("type", "{.arg {arg}} holds {what[1]}, but the data are {what[2]}.")
  }
  if (!is_calendar(from) || identical(from$class, to$class)) {
    return(convert_unit(values, unit_name(from), unit_name(to), arg))
  }
  finite <- is.finite(values)
  values[finite] <- if (identical(from$class, "Date")) {
    days_as_times(values[finite], to$tzone)
  } else {
    times_as_days(values[finite], from$tzone)
  }
  values
}

#' As `convert_positions()`, for lengths: 5 degrees Celsius wide is 5 kelvins
#' @noRd
convert_widths <- function(values, from, to, arg) {
  if (is.null(from) || is.null(to)) {
    return(values)
  }
  moved <- convert_unit(c(0, values), unit_name(from), unit_name(to), arg)
  moved[-1] - moved[1]
}

#' A day starts at midnight by the local clock
#' @param zone A string, or `NULL` for the computer's own.
#' @noRd
days_as_times <- function(days, zone) {
  clock <- as.POSIXlt(with_unit(floor(days), list(class = "Date")))
  clock$isdst[] <- -1L
  starts <- as.double(as.POSIXct(clock, tz = c(zone, "")[1]))
  # Where summer time skips midnight, R may go back to the day before.
  skipped <- floor(days) - times_as_days(starts, zone)
  later <- round(24 * pmax(skipped, 0)) / 24 + days %% 1
  starts + later * seconds_in[["days"]]
}

times_as_days <- function(times, zone) {
  clock <- as.POSIXlt(.POSIXct(times), tz = c(zone, "")[1])
  into_day <- (clock$hour * 60 + clock$min) * 60 + clock$sec
  as.double(as.Date(clock)) + into_day / seconds_in[["days"]]
}
