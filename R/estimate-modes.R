#' @param outline A result of `outline_of()`.
#' @returns A list of `x` and `y`.
#' @noRd
outline_modes <- function(fit, outline) {
  x <- outline$x
  y <- outline$y
  if (isTRUE(fit$categorical) && !is.ordered(fit$values)) {
    return(list(x = x[y == max(y)], y = y[y == max(y)]))
  }
  # A change within the estimate's own error is no change.
  padded <- c(0, y, 0)
  change <- diff(padded)
  moves <- which(abs(change) > 2e-9 * midpoints(padded))
  turns <- which(diff(sign(change[moves])) < 0)
  first <- moves[turns]
  last <- moves[turns + 1] - 1
  if (inherits(fit, "sandpile_discrete")) {
    tops <- sequence(last - first + 1, first)
    return(list(x = x[tops], y = y[tops]))
  }
  location <- x[first] / 2 + x[last] / 2
  if (!outline$exact) {
    location <- climb(fit, x[pmax(first - 1, 1)], x[pmin(last + 1, length(x))])
  }
  list(
    x = location, y = if (outline$exact) y[first] else density_at(fit, location)
  )
}

#' The highest point in each bracket, or the middle of a flat top
#' @param lo,hi Double vectors.
#' @noRd
climb <- function(fit, lo, hi) {
  rows <- seq_along(lo)
  for (round in 1:8) {
    points <- lo + outer(hi - lo, 0:16 / 16)
    points[, 17] <- hi
    heights <- array(density_at(fit, as.vector(points)), dim(points))
    top <- heights[cbind(rows, max.col(heights, "first"))]
    level <- heights >= top * (1 - 1e-12)
    first <- max.col(level, "first")
    last <- max.col(level, "last")
    lo <- points[cbind(rows, pmax(first - 1, 1))]
    hi <- points[cbind(rows, pmin(last + 1, 17))]
  }
  points[cbind(rows, (first + last) %/% 2)]
}
