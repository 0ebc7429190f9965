# Each step goes to the mean of the components, weighted by membership and by
# precision, which always climbs (Carreira-Perpiñán, 2000).
#' @export
modes_of.sandpile_joint_gaussians <- function(fit) {
  overall <- moments_of(fit)
  common <- whitening(diagonal_matrix(diag(overall$cov)), overall$mean)
  maps <- lapply(
    seq_len(fit$k), function(k) component_scale(fit, k)$map %*% common$root
  )
  precisions <- lapply(maps, crossprod)
  means <- whiten(fit$means, common)
  pulls <- as_columns(Map(`%*%`, precisions, asplit(means, 1)))
  climb <- function(z) {
    for (round in 1:5000) {
      shares <- drop(memberships(component_logs(fit, unwhiten(t(z), common))))
      precision <- combine(precisions, shares)
      step <- drop(solve(precision, pulls %*% shares, tol = 0)) - z
      z <- z + step
      if (sum(step * precision %*% step) < 1e-16) break
    }
    z
  }
  # Where elongated components cross, a mode need not be near any mean.
  starts <- rbind(
    means, if (fit$k > 1) whiten(even_draws(fit, 8 * fit$k), common)
  )
  tops <- t(apply(starts, 1, climb))
  finest <- 1 / max(vapply(maps, norm, 0, "2"))
  unwhiten(tops[distinct_points(tops, 0.05 * finest), , drop = FALSE], common)
}

#' @export
quantile_at.sandpile_gaussians <- function(fit, p) {
  each <- Map(stats::qnorm, list(p), fit$means, component_sds(fit))
  lo <- do.call(pmin, each)
  hi <- do.call(pmax, each)
  open <- which(lo < hi)
  while (length(open) > 0) {
    middle <- lo[open] / 2 + hi[open] / 2
    short <- ifelse(
      p[open] < 0.5, cdf_at(fit, middle) < p[open],
      cdf_at(fit, middle, FALSE) > 1 - p[open]
    )
    done <- middle <= lo[open] | middle >= hi[open] | hi[open] -
      lo[open] < 1e-14 * min(component_sds(fit))
    lo[open[short]] <- middle[short]
    hi[open[!short]] <- middle[!short]
    open <- open[!done]
  }
  hi
}
