#' Plot a histogram, frequency polygon or averaged shifted histogram
#'
#' Heights are densities unless `freq = TRUE`, so that any other estimate can be
#' added with `lines()`. Where far values would squash the bulk, `plot()` shows
#' the bulk and notes what lies beyond; give `xlim` to choose the view yourself.
#'
#' @inheritParams plot.sandpile_kde
#' @param x A result of [fit_histogram()], [fit_polygon()] or [fit_ash()].
#' @param ... Graphical parameters, such as `col`, `border`, `main`, `xlim` and
#'   `log`.
#' @param freq A flag: draw counts rather than densities?
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_histogram(midterm, width = 10, origin = 0), freq = TRUE)
#' plot(fit_ash(faithful$waiting))
#' @export
plot.sandpile_histogram <- function(x, ..., freq = FALSE, truth = NULL,
                                    add = FALSE) {
  edges <- as.double(x$breaks)
  heights <- if (check_flag(freq, "freq")) x$counts else x$density
  if (freq && is.na(x$width) && !x$rule %in% calendar_units) {
    caution("unequal_bins", "The bins are unequal, so counts make the wide ones
                             look too heavy; densities do not.")
  }
  if (!check_flag(add, "add")) {
    # The headroom is for a curve drawn on top.
    frame <- list(ylab = if (freq) "Count" else "Density")
    tops <- with_true_heights(1.12 * heights, if (!freq) truth, x, edges)
    open_density_frame(x, edges, tops, frame, zooms(x), ...)
  }
  draw_bars(edges[-length(edges)], edges[-1], heights, ...)
  draw_truth(
    truth, x, add, function(y) if (freq) y * x$n * mean(diff(edges)) else y
  )
  invisible(x)
}

#' Whether the view may narrow: not where the user laid out a few bins to see
#' @noRd
zooms <- function(fit) {
  fit$bins > 50 || fit$rule %in% c("auto", "quantile", "blocks")
}

#' @rdname plot.sandpile_histogram
#' @export
plot.sandpile_piecewise <- function(x, ..., truth = NULL, add = FALSE) {
  if (!check_flag(add, "add")) {
    knots <- pieces_of(x)$knots
    open_density_frame(
      x, knots, with_true_heights(x$y, truth, x, knots), list(), zooms(x), ...
    )
  }
  paint(lines.sandpile_piecewise, list(x), ...)
  draw_truth(truth, x, add)
  invisible(x)
}

#' @rdname plot.sandpile_histogram
#' @export
lines.sandpile_piecewise <- function(x, ...) {
  outline <- outline_of(x)
  draw_curve(outline$x, outline$y, ...)
  invisible(x)
}

#' @param left,right,heights Double vectors, with an element for each bar.
#' @noRd
draw_bars <- function(left, right, heights, ...) {
  view <- range(graphics::grconvertX(0:1, "npc"))
  # In each sliver of the axis, only the tallest bar and the last can be seen.
  shown <- sort(unique(c(
    count_up_to(view[1], left), distinct_on_x(left, heights),
    distinct_on_x(left)
  )))
  shown <- shown[shown > 0]
  shown <- shown[heights[shown] > 0 & right[shown] > view[1]]
  if (length(shown) == 0) {
    return(invisible())
  }
  fill <- list(...)$col %||% plot_colours[["fill"]]
  if (length(fill) > 1) fill <- rep_len(fill, length(heights))[shown]
  # Devices misdraw shapes that reach very far off the page.
  page <- range(graphics::grconvertX(c(-0.1, 1.1), "npc"))
  crowded <- length(shown) > 150
  bars <- list(
    pmax(left[shown], page[1]), baseline(), pmin(right[shown], page[2]),
    heights[shown],
    border = bar_border(crowded)
  )
  if (crowded) bars$border <- list(...)$col[1] %||% bars$border
  paint(function(..., col) graphics::rect(..., col = fill), bars, ...)
}

#' @param crowded A flag: would dark borders hide the bars, being so many?
#' @noRd
bar_border <- function(crowded) {
  plot_colours[[if (crowded) "faint_border" else "border"]]
}

#' @export
plot.sandpile_sketch <- function(x, ...) {
  plot(fit_histogram(x), ...)
  invisible(x)
}
