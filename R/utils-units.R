#' The attributes that make numbers into dates, times or durations
#' @returns A list, or `NULL` for plain numbers.
#' @noRd
unit_of <- function(x) {
  if (inherits(x, "Date")) {
    list(class = "Date")
  } else if (inherits(x, "POSIXct")) {
    list(class = c("POSIXct", "POSIXt"), tzone = attr(x, "tzone"))
  } else if (inherits(x, "difftime")) {
    list(
      class = setdiff(class(x), c("AsIs", "sandpile_screened")),
      units = attr(x, "units")
    )
  }
}

#' @param values A double vector.
#' @param unit A result of `unit_of()`.
#' @noRd
with_unit <- function(values, unit) {
  if (!is.null(unit)) attributes(values) <- c(attributes(values), unit)
  values
}

#' The name of the unit in which the numbers count, or `NULL`
#' @noRd
unit_name <- function(unit) {
  if (is.null(unit)) {
    return(NULL)
  }
  unit$units %||% if (identical(unit$class, "Date")) "days" else "secs"
}

is_calendar <- function(unit) !is.null(unit) && is.null(unit$units)

seconds_in <- c(secs = 1, mins = 60, hours = 3600, days = 86400, weeks = 604800)

convert_unit <- function(values, from, to) {
  if (from == to) values else values * seconds_in[[from]] / seconds_in[[to]]
}
