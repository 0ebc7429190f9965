# Joint estimates with columns smoothed on other scales. The verbs pass through
# to `$transformed`, a plain or bounded estimate on those scales. Each of
# `$scales` describes one column, as `transformation_of()` wants it.

is_transformed <- function(scales) {
  vapply(scales, function(scale) !is.null(scale$transform), NA)
}

#' Apply a function of a scale and a vector to each transformed column of `x`
#' @noRd
by_scale <- function(scales, x, f) {
  for (j in which(is_transformed(scales))) x[, j] <- f(scales[[j]], x[, j])
  x
}

#' A table on the scales of the smoothing
#' @noRd
transformed_table <- function(table, scales) {
  moved <- is_transformed(scales)
  if (!any(moved)) {
    return(table)
  }
  table$units[moved] <- list(NULL)
  values <- by_scale(scales, table$values, to_smoothing_scale)
  describe_rows(table, values, table$weights)
}

#' An estimate in the data's units, from one on the scales of the smoothing
#' @param inner A plain or bounded joint estimate, which is the result if no
#'   scale has a transformation.
#' @param table The data, in their own units.
#' @param scales A result of `column_scales()`.
#' @param grid A list, or `NULL` for no grid.
#' @noRd
wrap_transformed <- function(inner, table, scales, grid) {
  moved <- is_transformed(scales)
  if (!any(moved)) {
    return(inner)
  }
  scales <- Map(function(scale, bw) {
    override(scale, list(bw = scale[["bw"]] %||% bw))
  }, scales, unname(inner$bw))
  bounds <- map_columns(scales, function(scale) {
    within_bounds(scale$bounds, scale$domain)
  })
  colnames(bounds) <- table$names
  shared <- c(
    "H", "bw", "h", "kernel", "bw_method", "bw_solver", "adjust", "boundary",
    "notes"
  )
  fields <- list(
    transform = gather(stats::setNames(scales, table$names), "transform"),
    bounds = bounds, scales = scales, transformed = inner
  )
  fit <- new_object(
    c(inner[intersect(shared, names(inner))], fields, table_fields(table)),
    c("sandpile_joint_transformed", joint_kde_classes)
  )
  if (is.null(inner[["z"]]) || is.null(grid)) {
    return(fit)
  }
  with_transformed_surface(fit, grid)
}

#' The grid is the inner estimate's, unless the user asked for an even one
#' @noRd
with_transformed_surface <- function(fit, grid) {
  inner <- fit$transformed
  axes <- Map(from_smoothing_scale, fit$scales, inner[c("x", "y")])
  if (!grid$adapt) {
    # A wide kernel's reach may overflow on its way back to the data's units.
    ends <- map_columns(axes, function(axis) range(axis, finite = TRUE))
    fit[c("x", "y")] <- even_axes(fit, grid, ends)
    fit$z <- surface_of(fit, fit$x, fit$y)
    return(fit)
  }
  # Beside a bound, several points of the smoothing's scale may be one value.
  kept <- lapply(axes, function(axis) is.finite(axis) & !duplicated(axis))
  fit[c("x", "y")] <- Map(`[`, axes, kept)
  slopes <- log_slopes(fit, grid_rows(fit$x, fit$y))
  fit$z <- exp(
    log(inner$z[kept[[1]], kept[[2]], drop = FALSE]) +
      matrix(slopes, length(fit$x), byrow = TRUE)
  )
  fit
}

#' The logarithm of the Jacobian at each row of `x`; `-Inf` off the domain
#' @param s A double matrix: the same points on the scales of the smoothing.
#' @noRd
log_slopes <- function(fit, x,
                       s = by_scale(fit$scales, x, to_smoothing_scale)) {
  total <- numeric(nrow(x))
  for (j in which(is_transformed(fit$scales))) {
    scale <- fit$scales[[j]]
    logs <- transformation_of(scale)$log_slope(x[, j], s[, j])
    logs[is.infinite(s[, j]) | x[, j] < scale$domain[1]] <- -Inf
    total <- total + logs
  }
  total
}

#' @export
density_at.sandpile_joint_transformed <- function(fit, x, log = FALSE, ...) {
  at_finite_rows(x, log, function(x) {
    s <- by_scale(fit$scales, x, to_smoothing_scale)
    density_at(fit$transformed, s, log = TRUE, ...) + log_slopes(fit, x, s)
  })
}

#' @export
left_out_logs.sandpile_joint_transformed <- function(fit) {
  left_out_logs(fit$transformed) + log_slopes(fit, fit$table$values)
}

#' Points on the scales of any joint estimate's smoothing, in the data's units
#' @param s A double matrix with a point in each row.
#' @noRd
in_data_units <- function(fit, s) {
  by_scale(fit[["scales"]], s, from_smoothing_scale)
}

#' Any joint estimate, on the scales of its smoothing
#' @noRd
as_smoothed <- function(fit) fit[["transformed"]] %||% fit

#' @export
draw_from.sandpile_joint_transformed <- function(fit, n, even = FALSE) {
  in_data_units(fit, draw_from(fit$transformed, n, even))
}

#' @export
support_of.sandpile_joint_transformed <- function(fit) {
  in_data_units(fit, support_of(fit$transformed))
}

#' @export
moments_of.sandpile_joint_transformed <- function(fit) moments_by_margins(fit)

#' @export
describe.sandpile_joint_transformed <- function(fit) {
  about <- describe(fit$transformed)
  restated <- c(names(describe_data(fit)), "Bounds")
  smoothing <- setdiff(names(about$facts), restated)
  scales <- paste0("on the \"", fit$transform, "\" scale")
  about$facts <- c(
    describe_data(fit),
    Smoothed = list_by_name(names(fit$transform), scales),
    about$facts[smoothing],
    Bounds = describe_joint_bounds(fit, has_bound(fit$transformed))
  )
  about
}
