# Kernel density estimates in several dimensions. fit_kde() documents them.

default_surface <- function() list(adapt = TRUE, n = surface_points)

#' @param smoothing A list of `H`, `kernel`, `adjust`, `bw_method`, `bw_solver`
#'   and `notes`.
#' @param grid A list, or `NULL` for no grid.
#' @noRd
new_joint_kde <- function(table, smoothing, grid) {
  smoothing$H <- name_matrix(smoothing$H, table$names)
  bw <- sqrt(diag(smoothing$H))
  fit <- new_object(
    c(
      smoothing, list(bw = bw, h = bw / kernel_sd(smoothing$kernel)),
      table_fields(table)
    ),
    joint_kde_classes
  )
  with_surface(fit, grid)
}

joint_kde_classes <- c(
  "sandpile_joint_kde", "sandpile_joint", "sandpile_estimate"
)

with_surface <- function(fit, grid) {
  if (length(fit$names) == 2 && !is.null(grid)) {
    fit[c("x", "y")] <- joint_axes(fit, grid)
    fit$z <- surface_of(fit, fit$x, fit$y)
  }
  fit
}

joint_axes <- function(fit, grid) {
  # The grid leaves out at most a thousandth of the mass at each side.
  reach <- pmax(3.5 * fit$bw, fit$h * kernel_reach(fit$kernel, 0.001))
  bounds <- joint_bounds(fit)
  axes <- even_axes(fit, grid, within_box(widened_range(fit, reach), bounds))
  lapply(1:2, function(j) {
    even <- axes[[j]]
    # Wider steps than this could miss a lone row's kernel.
    if (!grid$adapt || even[2] - even[1] <= 1.5 * fit$bw[[j]]) {
      return(even)
    }
    some <- typical_rows(fit$table)
    gathered <- gathered_axis(
      c(fit$table$values[some, j], fit$range[, j]), 2 * reach[[j]], length(even)
    )
    unique(within_bounds(gathered, bounds[, j]))
  })
}

#' @param ends A matrix with, in each column, the default `from` and `to`.
#' @noRd
even_axes <- function(fit, grid, ends) {
  each <- function(arg) {
    if (!is.null(grid[[arg]])) per_column(grid[[arg]], arg, fit$names)
  }
  sizes <- vapply(each("n"), check_count, 0, "n")
  check_count(prod(sizes), "the number of grid points", most = limits$grid)
  lapply(1:2, function(j) {
    axis <- list(
      adapt = FALSE, n = sizes[j], from = each("from")[[j]],
      to = each("to")[[j]]
    )
    grid_points(axis, ends[, j], fit$table$units[[j]])
  })
}

#' The change of variables that makes the fit's kernel the standard one
#' @noRd
kernel_whitening <- function(fit) {
  whitening(fit$H / kernel_sd(fit$kernel)^2, fit$table$centre)
}

#' @param targets A list of `values`, and perhaps each row's `remaining` share.
#' @param tails A flag: must even the smallest values be accurate?
#' @noRd
kernel_log_sums <- function(fit, targets, tails = TRUE) {
  scale <- kernel_whitening(fit)
  run_core(cpp_log_sums, fit$table, scale, targets, fit$kernel, tails) +
    log_kernel_peak(fit, scale)
}

#' @param scale The fit's `kernel_whitening()`.
#' @noRd
log_kernel_peak <- function(fit, scale) {
  ncol(fit$H) * log(dkernel(0, fit$kernel)) - scale$log_det
}

#' @export
density_at.sandpile_joint_kde <- function(fit, x, log = FALSE, tails = TRUE,
                                          ...) {
  at_finite_rows(x, log, function(x) {
    kernel_log_sums(fit, list(values = x), tails)
  })
}

# 2.5 bandwidths reach past the contour that holds 95% of a lone row's kernel.
#' @export
support_of.sandpile_joint_kde <- function(fit) widened_range(fit, 2.5 * fit$bw)

#' @export
left_out_logs.sandpile_joint_kde <- function(fit) {
  kernel_log_sums(fit, each_left_out(fit$table)) - log1p(-own_shares(fit$table))
}

#' @export
draw_from.sandpile_joint_kde <- function(fit, n, even = FALSE) {
  u <- uniform_rows(fit, n, even)
  noise <- u[, -1, drop = FALSE]
  noise[] <- if (fit$kernel == "gaussian") {
    stats::qnorm(noise)
  } else {
    run_core(cpp_kernel_quantile, as.vector(noise), fit$kernel)
  }
  rows <- pick_by(u[, 1], table_shares(fit$table))
  centres <- fit$table$values[rows, , drop = FALSE]
  centres + tcrossprod(noise, kernel_whitening(fit)$root)
}

#' @export
moments_of.sandpile_joint_kde <- function(fit) {
  list(mean = fit$table$mean, cov = fit$table$cov + fit$H)
}

#' @export
describe.sandpile_joint_kde <- function(fit) {
  list(
    title = "Kernel density estimate",
    stored = length(fit$table$values) + length(fit$table$shares) +
      sum(lower.tri(fit$H, diag = TRUE)),
    facts = c(
      describe_data(fit), describe_matrix(fit, fit$bw_method, fit$bw_solver),
      Adjusted = if (fit$adjust != 1) paste("times", format_number(fit$adjust)),
      `Sketch's error` = if (!is.null(fit[["error_bound"]])) {
        describe_joint_error(fit$error_bound)
      }
    )
  )
}

#' @export
modes_of.sandpile_joint_kde <- function(fit) {
  run_core(cpp_joint_kde_modes, fit, mirror_walls(fit))
}
