# What all the plots share.

# Okabe and Ito's colours, which stay distinct to colour-blind readers.
plot_colours <- c(
  line = "#0072B2", accent = "#D55E00", fill = "#BFDCEC", note = "#595959"
)

# Arguments that style what is drawn; any other in `...` is for the frame.
style_arguments <- c(
  "col", "lwd", "lty", "pch", "cex", "border", "lend", "ljoin"
)

#' Start a plot
#' @param defaults A list of arguments for [graphics::plot.default()], with
#'   `xlim` and `ylim` among them.
#' @param unit A result of `unit_of()`, for the horizontal axis.
#' @param ... The user's arguments, which override the defaults.
#' @noRd
open_frame <- function(defaults, unit, ...) {
  given <- list(...)
  arguments <- override(
    c(defaults, list(bty = "l")),
    given[!rlang::names2(given) %in% style_arguments]
  )
  arguments$xlim <- as_positions(arguments$xlim, "xlim", unit)
  corners <- list(
    x = with_unit(arguments$xlim, unit), y = arguments$ylim, type = "n"
  )
  do.call(graphics::plot.default, override(arguments, corners), quote = TRUE)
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

override <- function(defaults, given) {
  given <- given[!vapply(given, is.null, NA)]
  replaced <- rlang::names2(defaults) %in% setdiff(names(given), "")
  c(defaults[!replaced], given)
}

axis_label <- function(x) {
  if (is.null(x$unit$units)) x$name else paste0(x$name, " (", x$unit$units, ")")
}

#' The part of a range to show, so that long tails do not squash the bulk
#' @param range,deciles Double vectors of two: the ends, and the points with a
#'   tenth of the mass beyond each.
#' @noRd
bulk_view <- function(range, deciles) {
  wide <- deciles + c(-2, 2) * diff(deciles)
  view <- c(max(range[1], wide[1]), min(range[2], wide[2]))
  if (diff(view) > 0 && diff(range) > 2 * diff(view)) view else range
}

#' Say what lies beyond a view that was narrowed to the bulk
#' @noRd
note_beyond <- function(fit, view) {
  share <- cdf_at(fit, view[1]) + cdf_at(fit, view[2], lower = FALSE)
  ends <- fit$range[c(fit$range[1] < view[1], fit$range[2] > view[2])]
  margin_note(paste0(
    format_percent(share), " of the mass lies beyond the axis",
    if (length(ends) > 0) ", out to ",
    paste(format_position(ends, fit$unit), collapse = " and ")
  ))
}

margin_note <- function(text) {
  graphics::mtext(
    text,
    side = 3, line = 0.25, adj = 1, col = plot_colours[["note"]],
    cex = 0.8 * graphics::par("cex")
  )
}

# Marks closer than this share of an axis cannot be told apart.
finest_detail <- 1 / 4000

#' Tick the data's values along the horizontal axis
#' @noRd
draw_rug <- function(sample) {
  values <- finite_rows(sample)$values
  position <- if (graphics::par("xlog")) log10(pmax(values, 0)) else values
  ends <- graphics::par("usr")[1:2]
  slot <- (position - ends[1]) / diff(ends)
  shown <- which(slot >= 0 & slot <= 1)
  # The last value in each slot stands for them all.
  ticks <- rep(NA_real_, 1 / finest_detail + 1)
  ticks[slot[shown] / finest_detail + 1] <- values[shown]
  graphics::rug(
    ticks[!is.na(ticks)],
    col = plot_colours[["note"]], quiet = TRUE
  )
}

#' Draw a curve that was searched, and mark the choice
#' @param x,y Double vectors.
#' @param chosen A number on the scale of `x`.
#' @param add A flag.
#' @param labels A list of arguments for the frame.
#' @noRd
plot_criterion <- function(x, y, chosen, add, labels, ...) {
  if (!check_flag(add, "add")) {
    limits <- list(xlim = range(x, chosen), ylim = range(y, finite = TRUE))
    open_frame(c(labels, limits), NULL, ...)
    margin_note(paste("Chosen:", format_number(chosen)))
  }
  paint(graphics::lines, list(x, y, col = plot_colours[["line"]], lwd = 2), ...)
  graphics::abline(v = chosen, col = plot_colours[["accent"]], lty = 2)
}
