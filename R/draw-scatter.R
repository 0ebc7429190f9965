#' Scatter plot of any size
#'
#' Draws each point while they can be told apart. Beyond 10,000 it shades each
#' small square by the logarithm of its count, so that both the crowded middle
#' and every single stray stay visible.
#'
#' @inheritParams sandpile-data
#' @param x,y Numeric vectors of one length; or `x` alone, with two columns.
#' @param margins A flag: add each variable's histogram along its side?
#' @param contours A flag: add the contours of a kernel density estimate?
#' @param ... Graphical parameters, such as `col`, `pch`, `main` and `xlim`.
#' @param add A flag: draw on the current plot?
#' @returns A data frame of the points, invisibly.
#' @examples
#' plot_scatter(faithful, margins = TRUE, contours = TRUE)
#' @export
plot_scatter <- function(x, y = NULL, margins = FALSE, contours = FALSE, ...,
                         add = FALSE, weights = NULL,
                         weight_type = c("sampling", "frequency"),
                         na.rm = FALSE) {
  check_flag(margins, "margins")
  check_flag(contours, "contours")
  if (!is.null(y)) {
    names <- c(label_of(substitute(x)), label_of(substitute(y)))
    if (!is.language(substitute(y))) names[2] <- "y"
    x <- list(as_numbers(x, "x"), as_numbers(y, "y"))
    if (length(x[[1]]) != length(x[[2]])) {
      fail("argument", "{.arg x} and {.arg y} must have the same length, not
                        {length(x[[1]])} and {length(x[[2]])}.")
    }
    x <- do.call(new_frame, stats::setNames(x, names))
  }
  if (!is_table(x) || ncol(x) != 2) {
    fail(
      "argument", "Give {.arg x} and {.arg y}, or an {.arg x} of two columns."
    )
  }
  table <- new_table(x, weights, weight_type, na.rm, "x")
  if (!check_flag(add, "add")) {
    view <- table$range
    if (contours) view <- view + c(-0.1, 0.1) %o% (view[2, ] - view[1, ])
    if (margins) view[2, ] <- view[2, ] + 0.22 * (view[2, ] - view[1, ])
    open_joint_frame(list(names = table$names, table = table), view, "", ...)
  }
  styles <- lapply(list(...), function(style) {
    if (length(style) == table$rows) style[table$kept %||% TRUE] else style
  })
  do.call(
    draw_points, c(list(table$values, table$shares, strong = TRUE), styles)
  )
  if (margins) for (j in 1:2) draw_margin(column_sample(table, j), j)
  if (contours) {
    request <- list(
      bw = "auto", kernel = "gaussian", adjust = 1, diagonal = FALSE
    )
    graphics::lines(
      fit_joint_kde(table, request, NULL),
      col = plot_colours[["accent"]]
    )
  }
  invisible(as_table_frame(table$values, table))
}

#' @param values A double matrix of two columns.
#' @param shares A double vector of weights, or `NULL`.
#' @param strong A flag: are the points the subject, or only the background?
#' @noRd
draw_points <- function(values, shares = NULL, strong = FALSE, ...) {
  n <- nrow(values)
  colour <- if (strong) plot_colours[["line"]] else plot_colours[["note"]]
  if (n > 10000 && length(list(...)$col) <= 1) {
    return(draw_counts(values, shares, list(...)$col %||% colour, strong))
  }
  size <- (if (strong) 0.9 else 0.55) * min(1, max((300 / n)^0.25, 0.45))
  if (!is.null(shares)) size <- size * pmin(pmax(sqrt(shares * n), 0.3), 4)
  colour <- grDevices::adjustcolor(
    colour, (if (strong) 0.75 else 0.5) * min(1, (500 / n)^0.25)
  )
  paint(
    graphics::points,
    list(values[, 1], values[, 2], pch = 16, cex = size, col = colour), ...
  )
}

draw_counts <- function(values, shares, colour, strong) {
  size <- 240
  usr <- matrix(graphics::par("usr"), 2)
  logged <- unlist(graphics::par(c("xlog", "ylog")))
  counts <- cpp_count_squares(
    list(values = values, shares = shares), as.vector(usr), logged, size
  )
  if (!any(counts > 0)) {
    return(invisible())
  }
  shade <- matrix(log(counts / min(counts[counts > 0])), size)
  shade[counts == 0] <- NA
  axes <- lapply(1:2, function(j) {
    edges <- seq(usr[1, j], usr[2, j], length.out = size + 1)
    if (logged[j]) 10^edges else edges
  })
  ramp <- grDevices::colorRampPalette(c("white", colour, "black"))(100)
  draw_raster(
    axes, shade, ramp[if (strong) 20:85 else 12:40],
    zlim = c(0, max(shade, 1, na.rm = TRUE))
  )
}

#' A histogram that stands on the top of the data, or on their right
#' @noRd
draw_margin <- function(sample, j) {
  bars <- new_histogram(sample, choose_bins(sample, bin_request(sample)))
  edges <- as.double(bars$breaks)
  to_user <- if (j == 1) graphics::grconvertY else graphics::grconvertX
  sides <- list(
    edges[-length(edges)], to_user(0.84, "npc"), edges[-1],
    to_user(0.84 + 0.15 * bars$density / max(bars$density), "npc")
  )
  if (j == 2) sides <- sides[c(2, 1, 4, 3)]
  border <- bar_border(crowded = bars$bins > 60)
  do.call(
    graphics::rect, c(sides, col = plot_colours[["fill"]], border = border)
  )
}
