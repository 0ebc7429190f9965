# Bounds on the columns of a joint kernel density estimate.
#
# "reflect" folds the plain estimate into the bounds: the density at a point is
# the sum of the plain one at its mirror images. That mirrors each kernel with
# its row, so the mass is 1 whatever H is. "truncate" cuts each row's kernel and
# rescales it, for a diagonal H. Either way, a margin is an estimate of the same
# kind, which is not so for the other methods of one dimension.

#' A joint estimate within `bounds`, or a plain one if none is finite
#' @inheritParams new_joint_kde
#' @inheritParams check_joint_boundary
#' @noRd
new_bounded_joint <- function(table, smoothing, bounds, boundary, grid) {
  fit <- new_joint_kde(table, smoothing, NULL)
  if (any(is.finite(bounds))) {
    colnames(bounds) <- table$names
    fit[c("bounds", "boundary")] <- list(bounds, boundary)
    class(fit) <- c("sandpile_joint_bounded", class(fit))
    check_bounded_smoothing(fit)
  }
  with_surface(fit, grid)
}

check_bounded_smoothing <- function(fit) {
  if (fit$boundary == "truncate" && !is_diagonal(fit$H)) {
    fail("argument", c(
      "{.code boundary = \"truncate\"} needs a diagonal {.arg H}.",
      i = "{.val reflect} takes any."
    ))
  }
  for (j in seq_along(fit$names)) {
    check_bounded_scale(
      list(kernel = fit$kernel, h = fit$h[[j]], bounds = fit$bounds[, j])
    )
  }
  if (fit$boundary == "reflect" && count_images(fit) > limits$images) {
    fail("limit", c(
      "Reflecting in these bounds takes over {format_count(limits$images)}
       mirror images of each point.",
      i = "Use {.code boundary = \"truncate\"}, which takes none."
    ))
  }
}

#' The share of each row's kernel that lies within the bounds of some columns
#' @noRd
kept_masses <- function(fit, columns = seq_along(fit$names)) {
  bounded <- Filter(function(j) any(is.finite(fit$bounds[, j])), columns)
  masses <- lapply(bounded, function(j) {
    mass_within(fit, j, fit$table$values[, j], fit$bounds[, j])
  })
  Reduce(`*`, masses, rep(1, nrow(fit$table$values)))
}

mass_within <- function(fit, j, centres, ends) {
  run_core(cpp_mass_within, centres, ends, fit$h[[j]], fit$kernel)
}

#' `kernel_log_sums()` of cut and rescaled kernels, at points within the bounds
#' @noRd
truncated_log_sums <- function(fit, targets, tails = TRUE) {
  kept <- kept_masses(fit)
  raised <- table_shares(fit$table) / kept
  total <- sum(raised)
  fit$table$shares <- raised / total
  if (!is.null(targets$remaining)) {
    targets$remaining <- targets$remaining / kept / total
  }
  kernel_log_sums(fit, targets, tails) + log(total)
}

bounded_log_sums <- function(fit, targets, tails = TRUE) {
  switch(fit$boundary,
    reflect = folded_log_sums(fit, targets, tails),
    truncate = truncated_log_sums(fit, targets, tails)
  )
}

#' @export
density_at.sandpile_joint_bounded <- function(fit, x, log = FALSE, tails = TRUE,
                                              ...) {
  at_finite_rows(x, log, function(x) {
    logs <- rep(-Inf, nrow(x))
    inside <- rowSums(x != within_box(x, fit$bounds)) == 0
    if (any(inside)) {
      targets <- list(values = x[inside, , drop = FALSE])
      logs[inside] <- bounded_log_sums(fit, targets, tails)
    }
    logs
  })
}

#' @export
left_out_logs.sandpile_joint_bounded <- function(fit) {
  bounded_log_sums(fit, each_left_out(fit$table)) -
    log1p(-own_shares(fit$table))
}

#' @export
support_of.sandpile_joint_bounded <- function(fit) {
  within_box(NextMethod(), fit$bounds)
}

#' @export
draw_from.sandpile_joint_bounded <- function(fit, n, even = FALSE) {
  if (fit$boundary == "truncate") {
    return(truncated_draws(fit, n, even))
  }
  folded_rows(NextMethod(), fit)
}

truncated_draws <- function(fit, n, even) {
  u <- uniform_rows(fit, n, even)
  rows <- pick_by(u[, 1], table_shares(fit$table))
  draws <- fit$table$values[rows, , drop = FALSE]
  for (j in seq_along(fit$names)) {
    ends <- fit$bounds[, j]
    below <- 1 - mass_within(fit, j, draws[, j], c(ends[1], Inf))
    p <- below + u[, j + 1] * mass_within(fit, j, draws[, j], ends)
    noise <- run_core(cpp_kernel_quantile, p, fit$kernel)
    draws[, j] <- within_bounds(draws[, j] + fit$h[[j]] * noise, ends)
  }
  draws
}

#' @export
moments_of.sandpile_joint_bounded <- function(fit) moments_by_margins(fit)

#' @export
describe.sandpile_joint_bounded <- function(fit) {
  about <- NextMethod()
  about$facts <- c(about$facts, Bounds = describe_joint_bounds(fit))
  about
}

#' @param shown A logical vector: the columns whose bounds `boundary` treats.
#' @noRd
describe_joint_bounds <- function(fit, shown = has_bound(fit)) {
  if (!any(shown)) {
    return(NULL)
  }
  spans <- vapply(which(shown), function(j) {
    ends <- format_position(fit$bounds[, j], fit$table$units[[j]])
    paste(ends, collapse = " to ")
  }, "")
  paste0(list_by_name(fit$names[shown], spans), ", by \"", fit$boundary, "\"")
}
