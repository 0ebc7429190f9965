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
      density_at(refit(inner, tally$values[i], tally$weights[i]), at),
      sandpile_error_bounds = function(error) numeric(length(at))
    )
    sum(tally$weights[i]) * alone
  }, at)
  # This brings in any Jacobian, and the scaling of a boundary correction.
  piles <- piles * fit$y / pmax(rowSums(piles), .Machine$double.xmin)
  list(x = fit$x, y = unname(piles), merged = size > most_bumps)
}
