# A kernel density estimate taken apart into the piles that it adds up.

most_bumps <- 300

#' @returns A list of the points `x`, a matrix `y` with a column for each bump,
#'   and whether neighbouring values were `merged` into one.
#' @noRd
bumps_of <- function(fit) {
  inner <- fit$transformed %||% fit
  tally <- run_core(cpp_tally, inner$sample)
  size <- length(tally$values)
  groups <- split(
    seq_len(size), ceiling(seq_len(size) / ceiling(size / most_bumps))
  )
  at <- if (is.null(fit$transformed)) fit$x else to_smoothing_scale(fit, fit$x)
  piles <- vapply(groups, function(i) {
    # On a bound, a value's own kernel may have no area.
    alone <- tryCatch(
      density_at(with_other_data(inner, tally$values[i], tally$weights[i]), at),
      sandpile_error_bounds = function(error) numeric(length(at))
    )
    sum(tally$weights[i]) * alone
  }, at)
  # This brings in any Jacobian, and the scaling of a boundary correction.
  piles <- piles * fit$y / pmax(rowSums(piles), .Machine$double.xmin)
  list(x = fit$x, y = unname(piles), merged = size > most_bumps)
}

#' @param stacked A flag: pile each bump on those before it?
#' @noRd
draw_bumps <- function(fit, stacked, add) {
  bumps <- bumps_of(fit)
  count <- ncol(bumps$y)
  fills <- rep_len(c(plot_colours[["fill"]], "#F3D9B1", "#CDE5C8"), count)
  below <- numeric(length(bumps$x))
  for (i in seq_len(count)) {
    above <- below + bumps$y[, i]
    seen <- range(which(bumps$y[, i] >= 1e-3 * max(bumps$y[, i])))
    seen <- seq(max(seen[1] - 1, 1), min(seen[2] + 1, length(above)))
    x <- bumps$x[seen]
    if (stacked) {
      graphics::polygon(
        c(x, rev(x)), c(above[seen], rev(below[seen])),
        col = fills[i],
        border = if (count <= 60) "grey45" else NA, lwd = 0.5
      )
      below <- above
    } else {
      graphics::lines(x, above[seen], col = plot_colours[["accent"]], lwd = 0.8)
    }
  }
  if (bumps$merged && !add) {
    margin_note("Each bump holds several values", adj = 0)
  }
}
