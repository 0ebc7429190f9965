#' Plot an empirical distribution function
#'
#' Draws the steps and their confidence band. Steps too close to tell apart are
#' drawn as one, so ten million points take no longer than ten thousand.
#'
#' @inheritParams plot.sandpile_kde
#' @param x A `sandpile_ecdf`, from [fit_ecdf()].
#' @param complementary A flag: draw \eqn{1 - F}, the share above each point? On
#'   log axes a power law is then a straight line.
#' @param truth A function: a known distribution function, such as `pnorm`, to
#'   draw as well. The plot notes the largest gap between the two.
#' @param band A flag: draw the confidence band?
#' @param log A string: `"x"`, `"y"` or `"xy"` for logarithmic axes.
#' @returns `x`, invisibly.
#' @examples
#' plot(fit_ecdf(faithful$eruptions))
#' plot(fit_ecdf(rivers), complementary = TRUE, log = "xy")
#' @export
plot.sandpile_ecdf <- function(x, ..., complementary = FALSE, band = TRUE,
                               log = "", truth = NULL, add = FALSE) {
  check_flag(complementary, "complementary")
  if (!check_flag(add, "add")) open_ecdf_frame(x, complementary, log, ...)
  steps <- visible_steps(x, complementary)
  if (check_flag(band, "band")) {
    edge <- c(steps$y - x$epsilon, rev(steps$y + x$epsilon))
    graphics::polygon(
      c(steps$x, rev(steps$x)), within_bounds(edge, c(baseline(), 1)),
      col = grDevices::adjustcolor(plot_colours[["line"]], 0.2), border = NA
    )
  }
  paint(draw_curve, unname(steps), ...)
  gap <- if (!is.null(truth)) {
    paste0("Truth (largest gap ", format_number(largest_gap(x, truth), 2), ")")
  }
  draw_truth(truth, x, add, function(p) if (complementary) 1 - p else p, gap)
  invisible(x)
}

#' @rdname plot.sandpile_ecdf
#' @export
lines.sandpile_ecdf <- function(x, ..., complementary = FALSE) {
  steps <- visible_steps(x, check_flag(complementary, "complementary"))
  draw_curve(steps$x, steps$y, ...)
  invisible(x)
}

open_ecdf_frame <- function(fit, complementary, log, ..., xlim = NULL) {
  logged <- check_log(log)
  size <- length(fit$x)
  first <- if (logged[["x"]]) count_up_to(0, fit$x) else 0
  ends <- c(first + 1:2, size - 1:0)
  ends <- ends[ends >= 1 & ends <= size]
  whole <- axis_limits(fit$x[ends], logged[["x"]])
  view <- whole
  if (is.null(xlim) && log == "" && all(is.finite(deciles_of(fit)))) {
    view <- bulk_view(whole, deciles_of(fit))
  }
  heights <- fit$y[c(1, ends)]
  open_frame(
    list(
      xlim = xlim %||% view, log = log, xlab = axis_label(fit),
      ylim = height_limits(
        c(1, if (complementary) 1 - heights else heights), logged[["y"]]
      ),
      main = if (complementary) "Complementary ECDF" else describe(fit)$title,
      ylab = if (complementary) "Share above" else "Share at or below"
    ),
    fit$unit, ...
  )
  if (!identical(view, whole)) foot_note(describe_beyond(fit, view))
}

#' The corners of the staircase across the current plot
#'
#' Only the first and last step in each sliver of the axis can be seen.
#' @noRd
visible_steps <- function(fit, complementary) {
  slivers <- graphics::grconvertX(seq(0, 1, by = finest_detail), "npc")
  passed <- count_up_to(slivers, fit$x)
  at <- fit$x[sort(unique(c(passed, passed + 1)))]
  at <- c(min(slivers), at[which(at > min(slivers) & at < max(slivers))])
  heights <- cdf_at(fit, at, lower = !complementary)
  list(x = c(rep(at, each = 2)[-1], max(slivers)), y = rep(heights, each = 2))
}
