# From fit_kde()'s arguments to a plain, bounded or transformed joint estimate.

#' @param request,grid Lists of the checked arguments of `fit_kde()`.
#' @param scales A result of `column_scales()`.
#' @noRd
fit_joint_kde <- function(table, request, grid,
                          scales = column_scales(table, NULL, NULL)) {
  boundary <- request$boundary %||% "reflect"
  bounds <- map_columns(scales, function(scale) {
    to_smoothing_scale(scale, scale$bounds)
  })
  check_joint_boundary(boundary, bounds)
  request$diagonal <- request$diagonal || boundary == "truncate"
  check_sketch_joint_kde(table, request, scales)
  moved <- transformed_table(table, scales)
  # `from` and `to` are in the data's units, so are not for an inner estimate.
  own <- if (any(is_transformed(scales)) && !is.null(grid)) default_surface()
  inner <- new_bounded_joint(
    moved, checked_smoothing(moved, request), bounds, boundary, own %||% grid
  )
  wrap_transformed(inner, table, scales, grid)
}

check_sketch_joint_kde <- function(table, request, scales) {
  if (request$kernel != "gaussian") {
    check_table_gives(
      table, "another kernel than the Gaussian",
      "Use that one: the kernel matters little."
    )
  }
  if (any(is_transformed(scales))) {
    check_table_gives(
      table, "a transformed estimate", "Sketch the transformed values.", TRUE
    )
  }
  if (is.function(request$bw)) {
    check_table_gives(table, "a function's choice", "Name a method.", TRUE)
  }
}

#' @returns The `smoothing` for `new_joint_kde()`.
#' @noRd
checked_smoothing <- function(table, request) {
  chosen <- joint_smoothing(table, request)
  chosen$H <- chosen$H * request$adjust^2
  chosen$H <- check_covariance(chosen$H, "H", table$names)
  if (request$kernel != "gaussian" && !is_diagonal(chosen$H)) {
    fail("argument", c(
      "A product of {.val {request$kernel}} kernels needs a diagonal {.arg H}.",
      i = "Only the Gaussian kernel can be turned."
    ))
  }
  with_sketch_error(c(chosen, request[c("kernel", "adjust")]), table)
}

#' @returns A list of `H`, `bw_method`, `bw_solver` and `notes`.
#' @noRd
joint_smoothing <- function(table, request) {
  bw <- request$bw
  if (is.character(bw) && is.null(request[["H"]]) && is.null(request[["h"]])) {
    method <- check_choice(bw, "bw", the$matrix_methods)
    bw <- select_matrix(table, method, request$kernel, request$diagonal)
  }
  if (inherits(bw, "sandpile_bandwidth_matrix")) {
    return(list(
      H = matrix_in_units(bw, table), bw_method = bw$method,
      bw_solver = bw$solver, notes = bw$notes
    ))
  }
  method <- if (is.function(bw)) "function" else "given"
  if (is.function(bw)) bw <- apply_table_rule(bw, table)
  H <- if (!is.null(request[["H"]])) {
    request[["H"]]
  } else if (!is.null(request[["h"]])) {
    diagonal_matrix(
      (check_widths(request$h, "h", table) * kernel_sd(request$kernel))^2
    )
  } else if (is.matrix(bw) && method == "function") {
    bw
  } else {
    diagonal_matrix(check_widths(bw, "bw", table)^2)
  }
  list(
    H = check_covariance(H, "H", table$names), bw_method = method,
    notes = character()
  )
}

#' A selection's `H`, in the units of a table's columns
#' @noRd
matrix_in_units <- function(selection, table) {
  own <- selection[["units"]]
  if (length(own) != length(table$units)) {
    return(selection$H)
  }
  columns <- match(selection$names, table$names)
  if (anyNA(columns)) columns <- seq_along(own)
  factors <- unlist(Map(convert_widths, 1, own, table$units[columns], "bw"))
  selection$H * outer(factors, factors)
}

joint_boundaries <- c("reflect", "truncate")

#' @param boundary A string: one of `boundary_methods()`.
#' @param bounds A matrix with each variable's two ends in a column.
#' @noRd
check_joint_boundary <- function(boundary, bounds) {
  if (!boundary %in% joint_boundaries) {
    fail("argument", c(
      "{.code boundary = \"{boundary}\"} is for one variable.",
      i = "For several, use {.or {.val {joint_boundaries}}}, or a
           {.arg transform}."
    ))
  }
  if (boundary != "reflect" && !any(is.finite(bounds))) {
    fail("bounds", "{.code boundary = \"{boundary}\"} needs finite
                    {.arg bounds} on the scale of the smoothing.")
  }
}

#' Check each column's bounds and transformation
#' @param bounds,transform As the user gave them to `fit_kde()`.
#' @returns A list of each column's `transform`, `domain` and `bounds`.
#' @noRd
column_scales <- function(table, bounds, transform) {
  bounds <- bounds_by_column(bounds, table$names)
  transform <- by_column(transform, "transform", table$names)
  lapply(seq_along(table$names), function(j) {
    name <- transform[[j]]
    if (rlang::is_na(name)) name <- NULL
    ends <- bounds[[j]] %||% c(-Inf, Inf)
    if (is.null(name) && identical(ends, c(-Inf, Inf))) {
      return(list(domain = ends, bounds = ends))
    }
    sample <- column_sample(table, j)
    ends <- check_bounds(ends, sample, sample$name)
    if (is.null(name)) {
      return(list(domain = c(-Inf, Inf), bounds = ends))
    }
    name <- check_choice(name, "transform", names(transformations))
    c(transform = name, transform_support(name, sample, ends, sample$name))
  })
}
