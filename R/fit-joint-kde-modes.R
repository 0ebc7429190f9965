# Modes of a kernel density estimate in several dimensions.

#' @export
modes_of.sandpile_joint_kde <- function(fit) {
  scale <- kernel_whitening(fit)
  starts <- climbing_starts(fit)
  if (fit$kernel == "gaussian") {
    tops <- run_core(cpp_ascend, fit$table, scale, list(values = starts))
    tops <- matrix(tops, nrow(starts), byrow = TRUE)
    return(unwhiten(tops[distinct_points(tops, 0.05), , drop = FALSE], scale))
  }
  tops <- compass_search(fit, starts)
  tops <- tops[order(-density_at(fit, tops, log = TRUE)), , drop = FALSE]
  tops[distinct_points(whiten(tops, scale), 0.25), , drop = FALSE]
}

#' Every row of a small table; of a large one, some rows and the grid's peaks
#' @noRd
climbing_starts <- function(fit) {
  values <- fit$table$values
  if (nrow(values) <= 1000) {
    return(unique(values))
  }
  if (is.null(fit[["z"]])) {
    return(unique(thinned_table(fit$table, 500)$values))
  }
  padded <- rbind(0, cbind(0, fit$z, 0), 0)
  highest <- fit$z > 1e-5 * max(fit$z)
  for (shift in 0:8) {
    beside <- padded[seq_along(fit$x) + shift %% 3, seq_along(fit$y) +
      shift %/% 3]
    highest <- highest & fit$z >= beside
  }
  at <- which(highest, arr.ind = TRUE)
  some <- values[spread_indices(nrow(values), 20), ]
  rbind(cbind(fit$x[at[, 1]], fit$y[at[, 2]]), some)
}

#' The first of each group of rows within `radius` of one another
#' @returns Their indices.
#' @noRd
distinct_points <- function(z, radius) {
  kept <- integer()
  open <- seq_len(nrow(z))
  while (length(open) > 0) {
    kept <- c(kept, open[1])
    offsets <- t(z[open, , drop = FALSE]) - z[open[1], ]
    open <- open[colSums(offsets^2) > radius^2]
  }
  kept
}

#' Climb along the axes with ever smaller steps, which needs no derivative
#' @noRd
compass_search <- function(fit, points) {
  moves <- rbind(0, diag(fit$h), -diag(fit$h))
  steps <- rep(0.1, nrow(points))
  for (round in 1:300) {
    open <- which(steps > 1e-5)
    if (length(open) == 0) break
    from <- rep(open, nrow(moves))
    move <- rep(seq_len(nrow(moves)), each = length(open))
    tried <- points[from, , drop = FALSE] + steps[from] * moves[move, ]
    logs <- matrix(density_at(fit, tried, log = TRUE), length(open))
    logs[, 1] <- logs[, 1] + 1e-12
    best <- max.col(logs, "first")
    points[open, ] <- tried[(best - 1) * length(open) + seq_along(open), ]
    steps[open] <- steps[open] / ifelse(best == 1, 2, 1)
  }
  points
}
