# The mirrors of a reflected joint estimate. The core sums over their images.

#' @param x A double matrix with a point in each row.
#' @noRd
folded_rows <- function(x, fit) {
  for (j in which(has_bound(fit))) {
    x[, j] <- folded_into(x[, j], fit$bounds[, j])
  }
  x
}

# Images that add less than about this share of a lone row's peak are skipped,
# unless the sum is itself under the second share.
slight_image <- 1e-12
slight_sum <- 1e-6

#' For each column, how far from the data an image may matter
#' @noRd
image_reach <- function(fit) {
  fit$h * kernel_reach(fit$kernel, slight_image / nrow(fit$table$values))
}

#' For each column, how often two bounds repeat a point on each side
#' @noRd
mirror_copies <- function(fit) {
  widths <- drop(diff(fit$bounds))
  ifelse(is.finite(widths), pmax(ceiling(image_reach(fit) / widths), 1), 0)
}

count_images <- function(fit) {
  prod(1 + pmax(2 * mirror_copies(fit), colSums(is.finite(fit$bounds))))
}

#' What the core needs to reflect points
#' @returns A matrix with a column for each variable: its two mirrors, which may
#'   be infinite, the range of its rows, and its `mirror_copies()`.
#' @noRd
mirror_walls <- function(fit) {
  if (!identical(fit[["boundary"]], "reflect")) {
    return(rbind(-Inf, Inf, fit$table$range, 0))
  }
  rbind(fit$bounds, fit$table$range, mirror_copies(fit))
}

#' The mirror images of one point, corners included
#' @param x A double vector.
#' @param every A flag: keep even those that are out of the data's reach?
#' @returns A matrix with an image in each row, of which `x` is the first.
#' @noRd
mirror_images <- function(fit, x, every) {
  walls <- mirror_walls(fit)
  reach <- image_reach(fit)
  positions <- lapply(seq_along(x), function(j) {
    at <- cpp_mirror_positions(x[[j]], walls[, j, drop = FALSE])[-1]
    gaps <- abs(at - within_bounds(at, fit$range[, j]))
    c(x[[j]], at[every | gaps <= reach[[j]]])
  })
  unname(as.matrix(expand.grid(positions)))
}

#' `kernel_log_sums()` of a reflected estimate, at points within its bounds
#' @noRd
folded_log_sums <- function(fit, targets, tails = TRUE) {
  scale <- kernel_whitening(fit)
  log_kernel_peak(fit, scale) + run_core(
    cpp_mirrored_log_sums, fit$table, scale, targets, fit$kernel,
    mirror_walls(fit), tails
  )
}
