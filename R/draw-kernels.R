#' Plot the kernels
#'
#' Draws each kernel \eqn{K(u)} of [kernel_table()].
#'
#' @param kernels A character vector of kernels' names; by default all ten.
#' @param standardise A flag: scale each to standard deviation 1, as `bw = 1`
#'   would, rather than to `h = 1`? They then look much alike.
#' @param panels A flag: a panel for each, rather than all in one?
#' @param ... Graphical parameters, such as `lwd` and `xlim`.
#' @returns Their rows of [kernel_table()], invisibly.
#' @examples
#' plot_kernels()
#' plot_kernels(c("gaussian", "epanechnikov"), TRUE, panels = FALSE)
#' @export
plot_kernels <- function(kernels = kernel_table()$kernel, standardise = FALSE,
                         panels = TRUE, ...) {
  if (length(kernels) == 0) {
    fail_argument(kernels, "kernels", "one or more names")
  }
  kernels <- unique(vapply(kernels, check_kernel, "", USE.NAMES = FALSE))
  scales <- if (check_flag(standardise, "standardise")) {
    vapply(kernels, kernel_sd, 0)
  } else {
    rep(1, length(kernels))
  }
  u <- seq(-3, 3, length.out = 1201)
  heights <- mapply(
    function(kernel, scale) scale * dkernel(scale * u, kernel), kernels, scales
  )
  frame <- list(
    xlim = range(u), ylim = c(0, max(heights)), xlab = "u", ylab = "K(u)"
  )
  if (check_flag(panels, "panels")) {
    in_panels(length(kernels), function(i) {
      open_frame(c(frame, main = kernels[i]), NULL, ...)
      paint(draw_curve, list(u, heights[, i]), ...)
    })
  } else {
    open_frame(c(frame, main = "Kernels"), NULL, ...)
    styles <- series_styles(length(kernels), ...)
    do.call(graphics::matlines, c(list(u, heights), styles))
    do.call(top_legend, c(list(kernels), styles))
  }
  invisible(kernel_table()[match(kernels, the$kernels$kernel), ])
}
