#' Plot an estimate in several dimensions
#'
#' Two variables are drawn as contours, labelled by the share of the mass that
#' they enclose, as an image or as a surface. More are drawn as pairs, with each
#' variable's own estimate on the diagonal. `lines()` adds contours.
#'
#' @param x An estimate from a matrix or data frame.
#' @param type A string: `"contour"`, `"image"` or `"persp"`; for Gaussians also
#'   `"components"`, their ellipses. A histogram is an image by default.
#' @param ... Graphical parameters, such as `col`, `main`, `xlim` and `theta`.
#' @param probs A numeric vector: the shares of the mass for contours to hold.
#' @param points A flag: draw the data too?
#' @param vars A vector of the names or numbers of the variables to draw; by
#'   default the first five.
#' @param truth A function of a matrix with a point in each row: a known density
#'   of two variables, whose contours are dashed.
#' @param add A flag: draw on the current plot?
#' @returns `x`, invisibly.
#' @examples
#' fit <- fit_kde(faithful)
#' plot(fit)
#' plot(fit, "persp")
#' plot(fit_kde(iris[1:3]))
#' @export
plot.sandpile_joint <- function(x, type = NULL, ...,
                                probs = c(0.25, 0.5, 0.75, 0.95), points = NULL,
                                vars = NULL, truth = NULL, add = FALSE) {
  types <- joint_plot_types(x)
  type <- check_choice(type %||% types[1], "type", types)
  probs <- check_shares(probs, "probs")
  points <- check_flag(points %||% (!add && type != "image"), "points")
  columns <- check_vars(vars %||% utils::head(x$names, 5), x$names)
  check_count(length(columns), "length(vars)", most = limits$panels)
  fit <- if (identical(columns, seq_along(x$names))) {
    x
  } else {
    marginal_of(x, columns)
  }
  if (length(columns) == 1) {
    plot(fit, ..., truth = truth, add = add)
  } else if (length(columns) > 2) {
    if (check_flag(add, "add") || type == "persp") {
      fail("argument", "Pick two variables with {.arg vars} to draw that.")
    }
    draw_pairs(fit, type, probs, points, length(x$names), ...)
  } else if (type == "persp") {
    draw_surface(fit, ...)
  } else {
    if (!check_flag(add, "add")) {
      open_joint_frame(fit, joint_view(fit), describe(fit)$title, ...)
    }
    draw_joint(fit, type, probs, points, ...)
    if (!is.null(truth)) draw_true_contours(truth, probs, add)
    if (!add && type == "image" && is.null(truth)) key_note(fit)
  }
  invisible(x)
}

#' @rdname plot.sandpile_joint
#' @export
lines.sandpile_joint <- function(x, ...) plot(x, "contour", ..., add = TRUE)

joint_plot_types <- function(fit) {
  types <- c("contour", "image", "persp")
  if (inherits(fit, "sandpile_joint_histogram")) types <- union("image", types)
  c(types, if (inherits(fit, "sandpile_joint_gaussians")) "components")
}

current_view <- function() {
  cbind(
    range(graphics::grconvertX(0:1, "npc")),
    range(graphics::grconvertY(0:1, "npc"))
  )
}

#' @param x An object with `names` and a `table`.
#' @noRd
open_joint_frame <- function(x, view, title, ...) {
  units <- x$table$units
  labels <- lapply(
    1:2, function(j) axis_label(list(name = x$names[j], unit = units[[j]]))
  )
  frame <- list(
    xlim = view[, 1], ylim = view[, 2], main = title, xlab = labels[[1]],
    ylab = labels[[2]]
  )
  open_frame(frame, units[[1]], ..., y_unit = units[[2]])
  shown <- current_view()
  if (any(x$table$range[1, ] < shown[1, ] | x$table$range[2, ] > shown[2, ])) {
    points <- t(x$table$values)
    beyond <- colSums(points < shown[1, ] | points > shown[2, ]) > 0
    foot_note(paste(count_of(sum(beyond), "point"), "beyond the axes"))
  }
}

heat_colours <- function() grDevices::hcl.colors(64, "Blues 3", rev = TRUE)

draw_joint <- function(fit, type, probs, points, ...) {
  axes <- view_axes(current_view())
  if (type == "image") draw_image(fit, axes, list(...)$col %||% heat_colours())
  if (points) draw_points(fit$table$values)
  if (type == "components") draw_ellipses(fit, ...)
  if (type == "contour") {
    contours <- list(
      axes[[1]], axes[[2]], surface_of(fit, axes[[1]], axes[[2]]),
      levels = exp(region_levels(fit, probs)$logs - 1e-9),
      labels = percent_names(probs),
      add = TRUE, col = plot_colours[["line"]], lwd = 1.5,
      labcex = max(0.8 * graphics::par("cex"), 0.65)
    )
    if (diff(range(contours[[3]])) > 0) paint(graphics::contour, contours, ...)
  }
}

draw_image <- function(fit, axes, colours) {
  if (!inherits(fit, "sandpile_joint_histogram")) {
    return(draw_raster(axes, surface_of(fit, axes[[1]], axes[[2]]), colours))
  }
  lower <- cell_edges(fit, 0)
  upper <- cell_edges(fit, 1)
  # Even the emptiest cell must differ from an empty one.
  shade <- ceiling(
    length(colours) * (0.12 + 0.88 * fit$density / max(fit$density))
  )
  graphics::rect(
    lower[, 1], lower[, 2], upper[, 1], upper[, 2],
    col = colours[pmin(shade, length(colours))], border = NA
  )
}

draw_raster <- function(axes, z, colours, ...) {
  able <- grDevices::dev.capabilities("rasterImage")$rasterImage
  spans <- vapply(axes, function(axis) diff(range(axis)), 0)
  even <- !graphics::par("xlog") && !graphics::par("ylog") &&
    max(abs(unlist(axes))) < 1e6 * min(spans)
  graphics::image(
    axes[[1]], axes[[2]], z,
    col = colours, add = TRUE,
    useRaster = even && identical(able, "yes"), ...
  )
  graphics::box(bty = "l")
}

key_note <- function(fit) {
  axes <- view_axes(current_view(), 61)
  top <- max(fit[["density"]] %||% surface_of(fit, axes[[1]], axes[[2]]))
  margin_note(paste("Darkest:", format_number(top, 2)), adj = 0)
}

draw_surface <- function(fit, ...) {
  axes <- view_axes(joint_view(fit), 61)
  z <- surface_of(fit, axes[[1]], axes[[2]])
  facets <- (z[-1, -1] + z[-61, -61] + z[-1, -61] + z[-61, -1]) / 4
  top <- max(z, .Machine$double.xmin)
  defaults <- list(
    axes[[1]], axes[[2]], z,
    zlim = c(0, top), theta = -35, phi = 30,
    expand = 0.6,
    col = heat_colours()[1 + floor(52 * facets / top)],
    border = plot_colours[["border"]], lwd = 0.2,
    xlab = fit$names[1], ylab = fit$names[2], zlab = "Density",
    main = describe(fit)$title
  )
  do.call(graphics::persp, override(defaults, list(...)))
}

#' @param total A number: how many variables the whole estimate has.
#' @noRd
draw_pairs <- function(fit, type, probs, points, total, ...,
                       main = describe(fit)$title) {
  d <- length(fit$names)
  old <- graphics::par(c("mfrow", "cex", "mex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  graphics::par(
    mfrow = c(d, d), mar = rep(0.3, 4), oma = c(3.5, 3.5, 3, 0.5),
    mgp = c(2, 0.5, 0), tcl = -0.3
  )
  view <- joint_view(fit)
  for (row in seq_len(d)) {
    for (column in seq_len(d)) {
      graphics::plot.new()
      if (column > row) next
      part <- marginal_of(fit, unique(c(column, row)))
      if (row == column) {
        outline <- outline_of(part)
        graphics::plot.window(view[, column], c(0, max(outline$y)))
        paint(draw_curve, outline[c("x", "y")], ...)
      } else {
        graphics::plot.window(view[, column], view[, row])
        draw_joint(part, type, probs, points, ...)
      }
      graphics::box(col = "grey70")
      if (row == d) label_panel(fit, 1, column, view)
      if (column == 1 && row > 1) label_panel(fit, 2, row, view)
    }
  }
  if (total > d) main <- paste0(main, ": ", d, " of ", total, " variables")
  graphics::title(main, outer = TRUE, cex.main = 1.6)
}

label_panel <- function(fit, side, j, view) {
  unit <- fit$table$units[[j]]
  if (is_calendar(unit)) {
    draw_calendar_axis(side, view[, j], unit)
  } else {
    graphics::axis(side)
  }
  graphics::mtext(shorten(fit$names[j], 20), side, line = 2, cex = 0.8)
}
