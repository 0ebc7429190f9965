# Pictures in base graphics: the frames, legends and panels.

# Arguments that style the layers; any other in `...` is for the frame.
style_arguments <- c(
  "col", "lwd", "lty", "pch", "cex", "border", "lend", "ljoin"
)

#' What every `plot()` method does, and the very method of some results
#' @param ... Any of `picture_options`, and graphical parameters.
#' @evalNamespace sprintf("S3method(plot,sandpile_%s,draw_picture)", c(
#'   "bandwidth", "bandwidth_matrix", "bins", "classifier_summary",
#'   "joint_region", "screened", "sketch", "stem", "summary"
#' ))
#' @noRd
draw_picture <- function(x, ..., add = FALSE) {
  given <- list(...)
  is_option <- rlang::names2(given) %in% picture_options
  options <- given[is_option]
  given <- given[!is_option]
  canvas <- if (check_flag(add, "add")) {
    current_canvas()
  } else {
    new_canvas(given[["xlim"]], given[["ylim"]], given[["log"]])
  }
  picture <- picture_for(x, canvas, options)
  if (!is.null(picture$sheet)) {
    draw_sheet(picture, given)
  } else if (!is.null(picture$places)) {
    draw_pairs(picture, given)
  } else if (length(picture$panels) > 1) {
    draw_panels(picture$panels, given)
  } else {
    # A fixed aspect widens the view by as much as only the device can tell.
    refill <- function() picture_for(x, current_canvas(add), options)$panels
    draw_panel(picture$panels[[1]], given, add, if (!is.null(given$asp)) refill)
  }
  invisible(x)
}

#' What `lines()` does in one dimension
#' @param styles A list of arguments for [graphics::lines()].
#' @noRd
draw_line <- function(x, styles, ...) {
  panel <- picture_for(x, current_canvas(), list(..., bare = TRUE))$panels[[1]]
  paint_layers(lapply(panel$layers, restyle, styles), panel)
  invisible(x)
}

current_canvas <- function(add = TRUE) {
  logged <- c("x", "y")[unlist(graphics::par(c("xlog", "ylog")))]
  new_canvas(
    graphics::grconvertX(0:1, "npc"), graphics::grconvertY(0:1, "npc"),
    paste(logged, collapse = ""), add,
    margin = 0
  )
}

# A layer with its share of the user's arguments in place of its own styles.
restyle <- function(layer, styles) {
  if (is.null(layer$takes)) {
    return(layer)
  }
  if (is.numeric(layer$takes)) {
    styles <- lapply(Filter(length, styles), function(style) {
      style[(layer$takes - 1) %% length(style) + 1]
    })
  }
  # A border that is there only to blend with the fill follows it.
  if (identical(layer$style$border, plot_colours[["faint"]])) {
    styles$border <- styles$border %||% styles$col
  }
  replace(layer, "style", list(override(layer$style, styles)))
}

styled_layers <- function(panel, given) {
  styles <- given[rlang::names2(given) %in% style_arguments]
  lapply(panel$layers, restyle, styles)
}

#' @param given A list of the user's graphical parameters.
#' @param refill A function that gives the panels for the open frame, or `NULL`.
#' @noRd
draw_panel <- function(panel, given, add = FALSE, refill = NULL) {
  whole <- whole_plots[[c(gather(panel$layers, "geom"), "none")[1]]]
  if (!is.null(whole)) {
    whole(panel$layers[[1]], panel, given, add)
  } else {
    if (!add) open_frame(panel, given)
    if (!is.null(refill)) panel$layers <- refill()[[1]]$layers
    paint_layers(styled_layers(panel, given), panel)
  }
  if (!add || isTRUE(panel$always_keyed)) {
    top_legend(legend_of(styled_layers(panel, given)))
  }
  if (!add) draw_notes(panel)
}

open_frame <- function(panel, given) {
  axes <- panel[c("x", "y")]
  defaults <- list(
    main = panel$title, xlab = axes$x$label, ylab = axes$y$label, bty = "l",
    axes = !isTRUE(axes$x$hidden)
  )
  given <- given[!rlang::names2(given) %in% style_arguments]
  arguments <- override(defaults, given)
  own <- arguments$axes & vapply(axes, has_own_ticks, NA) &
    c(is.null(given$xaxt), is.null(given$yaxt))
  corners <- list(
    x = axes$x$limits, y = axes$y$limits, type = "n", xlim = axes$x$limits,
    ylim = axes$y$limits, xaxt = if (own[1]) "n", yaxt = if (own[2]) "n",
    log = paste(c("x", "y")[gather(axes, "log")], collapse = "")
  )
  do.call(graphics::plot.default, override(arguments, corners), quote = TRUE)
  for (side in which(own)) draw_axis(side, axes[[side]])
}

draw_notes <- function(panel) {
  size <- 0.8 * graphics::par("cex")
  note <- function(text, side, line, adj = 1, ink = plot_colours[["note"]]) {
    graphics::mtext(text, side, line, adj = adj, col = ink, cex = size)
  }
  shaded <- Find(is_shaded, panel$layers)
  darkest <- if (!is.null(shaded) && shaded$geom != "surface") {
    paste("Darkest:", format_number(shaded$style$zlim[2], 2))
  }
  # Under the axis's label if there is room, where no legend can meet it.
  line <- graphics::par("mgp")[1] + 1
  roomy <- graphics::par("mar")[1] >= line + 0.9
  if (roomy && !is.null(panel$foot)) note(panel$foot, 1, line)
  above <- c(panel$note, darkest, if (!roomy) panel$foot)
  if (length(above) > 0) note(paste(above, collapse = "; "), 3, 0.25)
  if (!is.null(panel$second)) {
    # Small enough for R's usual right margin, which cannot be widened and put
    # back without displacing whatever is added to the plot later.
    ink <- plot_colours[["accent"]]
    graphics::axis(
      4, panel$second$ticks * panel$second$scale, format(panel$second$ticks),
      col = ink, col.axis = ink, cex.axis = 0.8, tcl = -0.25, mgp = c(1, 0.1, 0)
    )
    note(panel$second$label, 4, 1, 0.5, ink)
  }
}

#' A legend in a row above the frame, where it can cover nothing
#' @param entries A result of `legend_of()`.
#' @noRd
top_legend <- function(entries) {
  if (is.null(entries)) {
    return()
  }
  marks <- override(list(col = entries$col), list(
    fill = if (any(entries$filled)) ifelse(entries$filled, entries$swatch, NA),
    pch = if (!all(is.na(entries$pch))) entries$pch
  ))
  if (any(entries$lty != "blank")) marks <- c(marks, entries[c("lty", "lwd")])
  draw <- function(cex, plot) {
    rlang::exec(
      graphics::legend, "bottomleft", paste0(shorten_each(entries$key), "  "),
      !!!marks,
      border = NA, horiz = TRUE, text.width = NA, bty = "n", seg.len = 1.4,
      inset = c(0, 0.985), cex = cex, x.intersp = 0.6, xpd = NA, plot = plot
    )
  }
  share <- draw(0.8, FALSE)$rect$w / abs(diff(graphics::par("usr")[1:2]))
  draw(0.8 / max(share, 1), TRUE)
}

draw_panels <- function(panels, given) {
  old <- graphics::par(c("mfrow", "cex", "mex", "mar", "mgp"))
  on.exit(graphics::par(old))
  count <- length(panels)
  size <- graphics::par("din")
  shapes <- cbind(seq_len(count), ceiling(count / seq_len(count)))
  # The largest panels of about 5 by 4, with a cost for each one left empty.
  room <- pmin(size[2] / shapes[, 1] / 4, size[1] / shapes[, 2] / 5) *
    count / (shapes[, 1] * shapes[, 2])
  right <- if (is.null(gather(panels, "second"))) 0.8 else 2.1
  graphics::par(
    mfrow = shapes[which.max(room), ], mar = c(3.2, 3.2, 3.2, right),
    mgp = c(2, 0.6, 0)
  )
  for (panel in panels) draw_panel(panel, given)
}

draw_pairs <- function(picture, given) {
  d <- max(picture$places)
  old <- graphics::par(c("mfrow", "cex", "mex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  graphics::par(
    mfrow = c(d, d), mar = rep(0.3, 4), oma = c(3.5, 3.5, 3, 0.5),
    mgp = c(2, 0.5, 0), tcl = -0.3
  )
  cells <- d * (picture$places[, 1] - 1) + picture$places[, 2]
  for (i in match(seq_len(d^2), cells)) {
    graphics::plot.new()
    if (is.na(i)) next
    panel <- picture$panels[[i]]
    graphics::plot.window(panel$x$limits, panel$y$limits)
    paint_layers(styled_layers(panel, given), panel)
    graphics::box(col = "grey70")
    place <- picture$places[i, ]
    for (side in which(c(place[1] == d, place[2] == 1 && place[1] > 1))) {
      draw_axis(side, panel[[side]])
      graphics::mtext(shorten(panel[[side]]$label, 20), side, 2, cex = 0.8)
    }
  }
  graphics::title(given$main %||% picture$title, outer = TRUE, cex.main = 1.6)
}
