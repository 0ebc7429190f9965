#' The integral of `f` against an estimate's density
#'
#' Halves panels until each is settled. A panel's mass comes from the CDF, so a
#' spike that falls between the nodes is noticed, which [stats::integrate()]
#' cannot promise.
#' @param fit An estimate.
#' @param f A function from a double vector to one of the same length.
#' @noRd
integrate_estimate <- function(fit, f) {
  edges <- unique(panels_of(fit))
  lo <- edges[-length(edges)]
  hi <- edges[-1]
  most_open_panels <- max(20000, length(lo))
  total <- 0
  size <- 0
  while (length(lo) > 0) {
    panels <- integrate_panels(fit, f, lo, hi)
    middle <- lo / 2 + hi / 2
    tolerance <- 1e-11 * (size + sum(abs(panels$value)))
    open <- panels$error > tolerance & middle > lo & middle < hi
    if (sum(open) > most_open_panels) {
      # So many kinks are each too slight to chase, and their errors cancel.
      open <- open & panels$error > 1e4 * tolerance
    }
    if (sum(open) > most_open_panels) {
      caution("integral", "{.arg f} varies too fast for its mean to be found
                           accurately.")
      open[] <- FALSE
    }
    total <- total + sum(panels$value[!open])
    size <- size + sum(abs(panels$value[!open]))
    lo <- c(lo[open], middle[open])
    hi <- c(middle[open], hi[open])
  }
  total
}

# Boole's rule on five nodes, and on nine. The end nodes sit just inside the
# panel, on its own side of any jump.
panel_nodes <- c(1e-10, 1:7 / 8, 1 - 1e-10)

coarse_weights <- c(7, 0, 32, 0, 12, 0, 32, 0, 7) / 90

fine_weights <- c(7, 32, 12, 32, 14, 32, 12, 32, 7) / 180

#' @param lo,hi Double vectors: the panels' ends.
#' @returns A list of each panel's `value` and estimated `error`.
#' @noRd
integrate_panels <- function(fit, f, lo, hi) {
  cdf <- matrix(cdf_at(fit, c(lo, hi)), ncol = 2)
  mass <- cdf[, 2] - cdf[, 1]
  mass[mass < 1e-15] <- 0
  nodes <- lo + outer(hi - lo, panel_nodes)
  density <- array(density_at(fit, as.vector(nodes)), dim(nodes)) * (hi - lo)
  used <- density > 0 & mass > 0
  values <- array(0, dim(nodes))
  if (any(used)) values[used] <- f(nodes[used])
  check_integrand(values, nodes, mass)
  values[!is.finite(values)] <- 0

  mean_under <- function(weights) {
    drop((density * values) %*% weights / density %*% weights)
  }
  fine <- mean_under(fine_weights)
  unseen <- abs(mass - drop(density %*% fine_weights))
  # One or two nodes say too little about how f varies.
  variation <- ifelse(
    rowSums(used) > 2, rowSums(abs(values - fine) * used) / 4, abs(fine)
  )
  error <- mass * abs(fine - mean_under(coarse_weights)) + unseen * variation
  error[is.na(error) | unseen > mass / 10 + 1e-13] <- Inf
  error[mass == 0] <- 0
  list(value = ifelse(is.na(fine), 0, mass * fine), error = error)
}

check_integrand <- function(values, nodes, mass) {
  wrong <- which(!is.finite(values) & mass > 1e-12)
  if (length(wrong) > 0) {
    fail("argument", c(
      "{.arg f} must be finite wherever the estimate has mass, but at
       {format_number(nodes[wrong[1]])} it is {values[wrong[1]]}.",
      i = "A smoothed estimate reaches beyond the range of the data."
    ))
  }
}
