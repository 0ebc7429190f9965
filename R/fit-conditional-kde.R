# Slices of kernel estimates. A slice of each row's kernel is a kernel again, so
# the conditional is the marginal of an estimate with other rows and weights.

#' @export
conditional_of.sandpile_joint_kde <- function(fit, columns, values, kept) {
  inner <- as_smoothed(fit)
  slice <- bounded_slice(inner, columns, smoothed_values(fit, columns, values))
  if (is.finite(kernel_support(fit$kernel)) && max(slice$logs) == -Inf) {
    fail_no_slice(fit, values, "no row's kernel reaches that far")
  }
  shares <- inner$table$shares %||% 1
  weights <- slice_weights(slice$logs + log(shares), fit, values)
  sliced <- with_rows(inner, slice$rows, weights, slice$H)
  if (identical(inner[["boundary"]], "reflect")) sliced <- folded(sliced, kept)
  if (!is.null(fit[["transformed"]])) {
    rows <- in_data_units(fit, sliced$table$values)
    if (any(abs(rows[, kept]) > limits$magnitude)) fail_too_far(fit, values)
    outer <- with_rows(fit, rows, sliced$table$weights, slice$H)
    sliced <- replace(outer, "transformed", list(sliced))
  }
  counted_as(without_faint_ends(marginal_of(sliced, kept)), fit, slice$near)
}

#' The given values on the scales of the smoothing, if they are within bounds
#' @noRd
smoothed_values <- function(fit, columns, values) {
  bounds <- joint_bounds(fit)[, columns, drop = FALSE]
  moved <- by_scale(fit[["scales"]][columns], t(values), to_smoothing_scale)
  outside <- values < bounds[1, ] | values > bounds[2, ] | is.infinite(moved)
  if (any(outside)) {
    fail_no_slice(fit, values, "that is outside the estimate's bounds")
  }
  drop(moved)
}

#' `slice_kernels()`, with any mirror images or cuts at the given ones' bounds
#' @noRd
bounded_slice <- function(fit, columns, values) {
  slice <- slice_kernels(fit, columns, values)
  if (!any(has_bound(fit)[columns])) {
    return(slice)
  }
  if (fit$boundary == "truncate") {
    slice$logs <- slice$logs - log(kept_masses(fit, columns))
    return(slice)
  }
  fit$bounds[, -columns] <- c(-Inf, Inf)
  point <- replace(fit$table$centre, columns, values)
  images <- mirror_images(fit, point, every = slice$near < slight_sum)
  mirrored <- lapply(seq_len(nrow(images))[-1], function(i) {
    slice_kernels(fit, columns, images[i, columns])
  })
  slice$rows <- do.call(rbind, lapply(c(list(slice), mirrored), `[[`, "rows"))
  slice$logs <- c(slice$logs, gather(mirrored, "logs"))
  slice
}

#' Bring rows that slid past a mirror back within it
#'
#' A mirror would turn a tilted kernel too, so its rows stay where they are.
#' @noRd
folded <- function(fit, kept) {
  if (is_diagonal(fit$H[kept, kept, drop = FALSE])) {
    for (j in kept) {
      column <- fit$table$values[, j]
      fit$table$values[, j] <- folded_into(column, fit$bounds[, j])
    }
  }
  fit
}

#' Cut each row's kernel at the given values
#' @param columns,values As for `conditional_of()`.
#' @returns A list of the slices' centres as `rows`, their shared `H`, the
#'   `logs` of their heights against the kernel's peak, and how many are `near`.
#' @noRd
slice_kernels <- function(fit, columns, values) {
  rows <- fit$table$values
  gaps <- rep(values, each = nrow(rows)) - rows[, columns, drop = FALSE]
  given <- regress_on(fit$H, columns)
  logs <- if (fit$kernel == "gaussian") {
    -rowSums(tcrossprod(gaps, given$map)^2) / 2
  } else {
    scaled <- gaps / rep(fit$h[columns], each = nrow(rows))
    rowSums(log_kernel_heights(scaled, fit$kernel))
  }
  if (any(given$slopes != 0)) rows <- rows + gaps %*% given$slopes
  list(
    rows = rows, H = given$cov, logs = logs,
    near = count_near(fit$table, exp(logs))
  )
}

#' The logarithm of a kernel over its peak
#' @param u A double matrix.
#' @noRd
log_kernel_heights <- function(u, kernel) {
  u <- abs(u)
  logs <- replace(u, TRUE, log(dkernel(as.vector(u), kernel)))
  # An estimate of one value has the tails that the kernel loses to underflow.
  lost <- logs < log(.Machine$double.xmin) & u < kernel_support(kernel)
  if (any(lost)) {
    lone <- fit_kde(0, kernel = kernel, h = 1)
    logs[lost] <- density_at(lone, u[lost], log = TRUE)
  }
  logs - log(dkernel(0, kernel))
}

#' An estimate with other rows and another kernel, of which only `marginal_of()`
#' may be asked
#' @param rows A double matrix.
#' @param weights A double vector of sampling weights, at most 1.
#' @noRd
with_rows <- function(fit, rows, weights, H) {
  held <- weights >= .Machine$double.xmin
  if (!all(held)) rows <- rows[held, , drop = FALSE]
  fit$table[c("values", "weights", "weight_type", "kept", "rows")] <- list(
    rows, weights[held], "sampling", NULL, nrow(rows)
  )
  fit$H[] <- H
  fit$bw[] <- sqrt(diag(H))
  fit
}

#' A curve reaches past its farthest row, which here may weigh next to nothing
#' @noRd
without_faint_ends <- function(fit) {
  if (is_joint(fit)) {
    return(fit)
  }
  # A tenth of what a lone kernel's curve leaves off.
  area <- cumulative_area(fit$x, fit$y)
  seen <- pmin(area, max(area) - area) > undrawn_tail / 10
  if (isTRUE(any(seen))) {
    ends <- within_bounds(range(which(seen)) + c(-1, 1), c(1, length(seen)))
    fit[c("x", "y")] <- lapply(fit[c("x", "y")], `[`, ends[1]:ends[2])
  }
  fit
}
