#' The part of the plane to show: the estimate, or its bulk if it has long tails
#' @returns A matrix with each variable's two ends in a column.
#' @noRd
joint_view <- function(fit) {
  rows <- spread_indices(nrow(fit$table$values), 2000)
  vapply(seq_along(fit$names), function(j) {
    ends <- fit$range[, j]
    margin <- if (is.null(fit[["bw"]])) 0.15 * diff(ends) else 2.5 * fit$bw[[j]]
    whole <- range(fit$axes[[j]]$edges %||% (ends + c(-margin, margin)))
    if (inherits(fit, "sandpile_joint_gaussians")) {
      whole <- range(
        ends, fit$means[, j] + sqrt(fit$covariances[j, j, ]) %o% c(-2.7, 2.7)
      )
    }
    deciles <- stats::quantile(
      fit$table$values[rows, j], c(0.1, 0.9),
      names = FALSE
    )
    bulk_view(whole, deciles + c(-0.5, 0.5) * c(fit[["bw"]][j], 0)[1])
  }, c(0, 0))
}

view_axes <- function(view, size = 151) {
  lapply(1:2, function(j) seq(view[1, j], view[2, j], length.out = size))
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
