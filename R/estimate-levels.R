# Log-densities this close are equal, as far as an estimate's accuracy can tell.
log_error <- 1e-9

# A share that is reached but for rounding counts as reached.
nearly_all <- 1 - 1e-12

#' A result of `level_sets()`, from pieces of an estimate
#' @param logs,shares Double vectors: each piece's log-density and mass.
#' @noRd
tabled_level_sets <- function(logs, shares) {
  rising <- order(logs)
  logs <- logs[rising]
  shares <- proportions(shares[rising])
  list(
    mass_below = function(levels) {
      below <- cumsum(c(0, shares))
      below[findInterval(levels + log_error, logs) + 1] / max(below)
    },
    holding = function(probs) {
      levels <- rev(logs)[pick_by(probs * nearly_all, rev(shares))]
      held <- function(level) sum(shares[logs >= level - log_error])
      list(logs = levels, mass = vapply(levels, held, 0))
    }
  )
}

region_levels <- function(fit, probs) level_sets(fit)$holding(probs)
