#' For each point, how many of the `sorted` values are at or below it
#' @noRd
count_up_to <- function(points, sorted) {
  run_core(cpp_count_up_to, points, sorted)
}

#' Points that keep within `reach` of the `values`, and gather where most are
#' @noRd
gathered_axis <- function(values, reach, size) {
  knots <- sort(c(values - reach, values + reach))
  covering <- cumsum(
    rep(c(1, -1), each = length(values))[order(
      c(values - reach, values + reach)
    )]
  )
  due <- cumsum(c(0, diff(knots) * sqrt(covering[-length(covering)])))
  at <- seq(0, max(due), length.out = size)
  points <- stats::approx(due, knots, at, ties = "ordered")$y
  # A point at each side of the widest gaps, so that no line spans them.
  gaps <- which(covering[-length(covering)] == 0)
  gaps <- utils::head(gaps[order(-diff(knots)[gaps])], 20)
  sort(unique(c(points, knots[c(gaps, gaps + 1)])))
}
