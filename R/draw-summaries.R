#' @rdname box_summary
#' @param add A flag: draw on the current plot?
#' @export
plot.sandpile_box <- function(x, ..., add = FALSE) {
  given <- list(...)
  horizontal <- isTRUE(given$horizontal)
  logged <- check_log(given$log %||% "")[[if (horizontal) "x" else "y"]]
  out <- as.double(x$out)
  ends <- axis_limits(c(x$stats, out), logged)
  shown <- if (is.null(given$ylim)) ends else as.double(given$ylim)
  kept <- unlist(lapply(split(
    seq_along(out), as.integer(x$group)
  ), function(i) {
    i[visibly_distinct(out[i], if (logged) log10(shown) else shown, logged)]
  }))
  boxes <- override(unclass(x), list(out = out[kept], group = x$group[kept]))
  labels <- list(x$by_name %||% "", axis_label(x))
  if (horizontal) labels <- rev(labels)
  dated <- is_calendar(x$unit)
  defaults <- list(
    boxes,
    ylim = ends, add = check_flag(add, "add"), xlab = labels[[1]],
    ylab = labels[[2]], boxfill = given$col %||% plot_colours[["fill"]],
    show.names = length(x$n) > 1
  )
  if (dated) defaults[[if (horizontal) "xaxt" else "yaxt"]] <- "n"
  do.call(graphics::bxp, override(defaults, given), quote = TRUE)
  if (dated && !add) draw_calendar_axis(2 - horizontal, shown, x$unit)
  invisible(x)
}

#' @export
plot.sandpile_estimate_summary <- function(x, ...) {
  plot(x$fit, ...)
  invisible(x)
}

#' @export
plot.sandpile_joint_summary <- plot.sandpile_estimate_summary

#' @export
plot.sandpile_summary <- function(x, ..., add = FALSE) {
  rows <- rev(seq_len(nrow(x)))
  ends <- as.double(c(x$min, x$max))
  labels <- shorten_each(sample_labels(x$variable, x[["group"]]))
  if (!check_flag(add, "add")) {
    one_variable <- length(unique(x$variable)) == 1
    open_frame(
      list(
        xlim = axis_limits(ends, FALSE), ylim = c(0.5, nrow(x) + 0.7),
        yaxt = "n",
        main = "Summary", xlab = if (one_variable) x$variable[1] else "",
        ylab = ""
      ),
      unit_of(x$min), ...
    )
    margin_note(summary_key)
  }
  ink <- list(col = plot_colours[["line"]])
  paint(graphics::segments, c(list(x$min, rows, x$max, rows), ink), ...)
  paint(
    graphics::segments,
    c(list(x$q1, rows, x$q3, rows, lwd = 7, lend = 1), ink), ...
  )
  graphics::points(x$median, rows, pch = 21, bg = "white", cex = 1.3)
  graphics::points(
    x$mean, rows,
    pch = 4, lwd = 2, col = plot_colours[["accent"]]
  )
  left <- graphics::grconvertX(0, "npc")
  graphics::text(left, rows, labels, adj = c(-0.1, -1.2), cex = 0.85)
  invisible(x)
}

summary_key <- "Range, quartiles, median (dot) and mean (cross)"

#' @export
plot.sandpile_screened <- function(x, ...) {
  report <- x$report
  lost <- shares_lost(report)
  colours <- series_colours(nrow(lost))
  defaults <- list(
    100 * lost,
    names.arg = report$group, col = colours, ylab = "Values lost (%)",
    main = paste("Screening of", x$name),
    ylim = c(0, 110 * max(colSums(lost), 0.01))
  )
  arguments <- override(defaults, list(...))
  do.call(graphics::barplot, arguments, quote = TRUE)
  top_legend(rownames(lost), fill = arguments$col)
  invisible(x)
}

#' @returns A matrix with a row for each cause and a column for each group.
#' @noRd
shares_lost <- function(report) {
  lost <- t(as.matrix(report[-c(1:3, ncol(report))]) / report$n)
  replace(lost, is.nan(lost), 0)
}

#' @export
plot.sandpile_stem <- function(x, ...) {
  lines <- stem_lines(x, 60)
  open_frame(
    list(
      xlim = 0:1, ylim = c(length(lines) + 0.5, 0.5), axes = FALSE,
      main = paste("Stem-and-leaf display of", x$name), xlab = stem_key(x),
      ylab = ""
    ),
    NULL, ...
  )
  widest <- max(graphics::strwidth(lines, family = "mono"))
  size <- min(1.2, 1 / widest, 0.65 / abs(graphics::strheight("0")))
  paint(
    graphics::text,
    list(0, seq_along(lines), lines, adj = 0, family = "mono", cex = size), ...
  )
  invisible(x)
}
