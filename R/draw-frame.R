# What all the plots share.

# Okabe and Ito's colours, which stay distinct to colour-blind readers.
plot_colours <- c(
  line = "#0072B2", accent = "#D55E00", fill = "#BFDCEC", note = "#595959",
  border = "#4D6B7C", faint_border = "#7FB8D8"
)

# Arguments that style what is drawn; any other in `...` is for the frame.
style_arguments <- c(
  "col", "lwd", "lty", "pch", "cex", "border", "lend", "ljoin"
)

#' Start a plot
#' @param defaults A list of arguments for [graphics::plot.default()], with
#'   `xlim` and `ylim` among them.
#' @param unit,y_unit Results of `unit_of()`, for the two axes.
#' @param ... The user's arguments, which override the defaults.
#' @noRd
open_frame <- function(defaults, unit, ..., y_unit = NULL) {
  given <- list(...)
  arguments <- override(
    c(defaults, list(bty = "l")),
    given[!rlang::names2(given) %in% style_arguments]
  )
  arguments$xlim <- as_positions(arguments$xlim, "xlim", unit)
  arguments$ylim <- as_positions(arguments$ylim, "ylim", y_unit)
  dated <- !isFALSE(arguments$axes) & c(
    is_calendar(unit) && is.null(arguments$xaxt),
    is_calendar(y_unit) && is.null(arguments$yaxt)
  )
  corners <- list(
    x = arguments$xlim, y = arguments$ylim, type = "n",
    xaxt = if (dated[1]) "n", yaxt = if (dated[2]) "n"
  )
  do.call(graphics::plot.default, override(arguments, corners), quote = TRUE)
  if (dated[1]) draw_calendar_axis(1, arguments$xlim, unit)
  if (dated[2]) draw_calendar_axis(2, arguments$ylim, y_unit)
}

#' An axis with several round dates; R's own may have a single year on it
#' @noRd
draw_calendar_axis <- function(side, ends, unit) {
  ticks <- pretty(with_unit(range(ends), unit))
  at <- as_positions(ticks, "ticks", unit)
  graphics::axis(side, at, attr(ticks, "labels") %||% format(ticks))
}

#' Call a drawing function, with the user's styles over the default ones
#' @param painter A function, such as [graphics::lines()].
#' @param arguments A list.
#' @noRd
paint <- function(painter, arguments, ...) {
  given <- list(...)
  styles <- given[rlang::names2(given) %in% style_arguments]
  do.call(painter, override(arguments, styles))
}

axis_label <- function(x) {
  if (is.null(x$unit$units)) x$name else paste0(x$name, " (", x$unit$units, ")")
}

#' Start a plot of an estimate's heights
#' @param at,heights Double vectors: the positions and heights to take in.
#' @param defaults A list of arguments for the frame.
#' @param zoom A flag: may the view be narrowed to the bulk?
#' @noRd
open_density_frame <- function(fit, at, heights, defaults, zoom, ...,
                               xlim = NULL, log = "") {
  logged <- check_log(log)
  whole <- axis_limits(at, logged[["x"]])
  view <- whole
  if (zoom && is.null(xlim) && log == "") {
    view <- bulk_view(whole, deciles_of(fit))
  }
  frame <- list(
    xlim = xlim %||% view, ylim = height_limits(heights, logged[["y"]]),
    log = log, main = defaults$main %||% describe(fit)$title,
    xlab = axis_label(fit),
    ylab = "Density"
  )
  open_frame(override(frame, defaults), fit$unit, ...)

  if (!identical(view, whole)) foot_note(describe_beyond(fit, view))
}

#' The points with about a tenth of the mass beyond each
#' @noRd
deciles_of <- function(fit) UseMethod("deciles_of")

#' @export
deciles_of.sandpile_estimate <- function(fit) quantile_at(fit, c(0.1, 0.9))

#' Say what lies beyond a view that was narrowed to the bulk
#' @noRd
describe_beyond <- function(fit, view) {
  share <- cdf_at(fit, view[1]) + cdf_at(fit, view[2], lower = FALSE)
  ends <- fit$range[c(fit$range[1] < view[1], fit$range[2] > view[2])]
  paste0(
    format_percent(share), " of the mass lies beyond the axis",
    if (length(ends) > 0) ", out to ",
    paste(format_position(ends, fit$unit), collapse = " and ")
  )
}

margin_note <- function(text, adj = 1, side = 3, line = 0.25) {
  graphics::mtext(
    text, side, line,
    adj = adj, col = plot_colours[["note"]], cex = 0.8 * graphics::par("cex")
  )
}

#' A note under the axis's label if there is room, where no legend can meet it
#' @noRd
foot_note <- function(text) {
  line <- graphics::par("mgp")[1] + 1
  if (graphics::par("mar")[1] < line + 0.9) {
    return(margin_note(text))
  }
  margin_note(text, side = 1, line = line)
}

# Marks closer than this share of an axis cannot be told apart.
finest_detail <- 1 / 4000

#' One of each group of values that would be drawn in the same place
#' @param values A double vector.
#' @param ends A double vector of two: the axis, as in `par("usr")`.
#' @param logged A flag: is the axis logarithmic?
#' @param heights A double vector, to keep the tallest rather than the last.
#' @returns Indices into `values`, in order along the axis.
#' @noRd
visibly_distinct <- function(values, ends, logged, heights = numeric()) {
  if (ends[1] == ends[2]) ends <- ends + c(-1, 1) * max(abs(ends), 1)
  cpp_one_per_slot(values, heights, ends[1], ends[2], logged, 1 / finest_detail)
}

distinct_on_x <- function(values, heights = numeric()) {
  visibly_distinct(
    values, graphics::par("usr")[1:2], graphics::par("xlog"), heights
  )
}

#' Tick the data's values along the horizontal axis
#' @noRd
draw_rug <- function(sample) {
  values <- finite_rows(sample)$values
  graphics::rug(
    values[distinct_on_x(values)],
    col = plot_colours[["note"]], quiet = TRUE
  )
}

check_log <- function(log) {
  if (!rlang::is_string(log) || !log %in% c("", "x", "y", "xy", "yx")) {
    fail_argument(log, "log", '"", "x", "y" or "xy"')
  }
  c(x = grepl("x", log), y = grepl("y", log))
}

#' The limits of an axis that shows the finite `values`
#' @param logged A flag: is the axis logarithmic?
#' @noRd
axis_limits <- function(values, logged) {
  ends <- c(min(values, Inf), max(values, -Inf))
  shown <- if (all(is.finite(ends)) && !logged) ends else values
  shown <- shown[is.finite(shown) & (shown > 0 | !logged)]
  if (length(shown) == 0) {
    fail("argument", "There are no {if (logged) 'positive' else 'finite'}
                      values to draw.")
  }
  range(shown)
}

#' The limits of an axis of heights, which starts at 0 unless it is logarithmic
#' @noRd
height_limits <- function(heights, logged) {
  ends <- axis_limits(heights, logged)
  if (logged) c(max(ends[1] / 2, ends[2] * 1e-12), ends[2]) else c(0, ends[2])
}

#' The height at which bars start on the current plot
#' @noRd
baseline <- function() {
  if (graphics::par("ylog")) 10^graphics::par("usr")[3] else 0
}

#' Add a curve to the current plot, in the package's style unless told otherwise
#' @param x,y Double vectors.
#' @noRd
draw_curve <- function(x, y, ...) {
  if (graphics::par("xlog")) x[x <= 0] <- NA
  if (graphics::par("ylog")) y <- pmax(y, baseline() / 10)
  curve <- list(x, y, col = plot_colours[["line"]], lwd = 2)
  do.call(graphics::lines, override(curve, list(...)))
}
