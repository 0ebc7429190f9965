# A known distribution, drawn over an estimate of it.

#' Heights for a frame to take in: not a pole, which would flatten all else
#' @param ends A double vector that spans the axis.
#' @param heights A double vector: the estimate's.
#' @noRd
with_true_heights <- function(heights, truth, fit, ends) {
  if (is.null(truth)) {
    return(heights)
  }
  at <- seq(min(ends), max(ends), length.out = 201)
  if (inherits(fit, "sandpile_discrete")) at <- unique(round(at))
  values <- true_values(truth, with_unit(at, fit$unit))
  c(heights, min(max(values, 0, na.rm = TRUE), 2 * max(heights)))
}

#' @param transform A function from the truth's values to the plot's heights.
#' @noRd
draw_truth <- function(truth, fit, add, transform = identity, label = "Truth") {
  if (is.null(truth)) {
    return(invisible())
  }
  at <- graphics::grconvertX(seq(0, 1, length.out = 801), "npc")
  atoms <- inherits(fit, "sandpile_pmf")
  if (atoms) {
    known <- pmf_positions(fit)
    at <- if (all(known == round(known)) && !fit$categorical) {
      unique(round(at))
    } else {
      known
    }
  }
  shown <- if (isTRUE(fit$categorical)) fit$values else with_unit(at, fit$unit)
  heights <- transform(true_values(truth, shown))
  style <- if (atoms) list(pch = 16) else list(lty = 2, lwd = 1.5)
  do.call(
    draw_curve,
    c(list(at, heights, col = "black", type = if (atoms) "p" else "l"), style)
  )
  if (!add) do.call(top_legend, c(list(label), style))
}

#' The largest distance between an ECDF and a distribution function
#' @noRd
largest_gap <- function(fit, truth) {
  true <- true_values(truth, with_unit(fit$x, fit$unit))
  max(fit$y - true, true - c(0, fit$y[-length(fit$y)]))
}

draw_true_contours <- function(truth, probs, add) {
  axes <- view_axes(current_view())
  z <- matrix(
    true_values(truth, grid_rows(axes[[1]], axes[[2]])), length(axes[[1]]),
    byrow = TRUE
  )
  falling <- sort(z, decreasing = TRUE)
  masses <- cumsum(falling) * diff(axes[[1]])[1] * diff(axes[[2]])[1]
  levels <- falling[pmin(findInterval(probs, masses) + 1, length(falling))]
  graphics::contour(
    axes[[1]], axes[[2]], z,
    levels = levels, drawlabels = FALSE, lty = 2,
    add = TRUE
  )
  if (!add) top_legend("Truth", lty = 2)
}
