# Where several components overlap, a mode need not be near any mean. So climbs
# also start from this many draws for each component.
climbs_per_component <- 8

#' @export
modes_of.sandpile_joint_gaussians <- function(fit) {
  starts <- fit$means[0, , drop = FALSE]
  if (fit$k > 1) starts <- even_draws(fit, climbs_per_component * fit$k)
  run_core(cpp_mixture_modes, fit, starts)
}

#' @export
quantile_at.sandpile_gaussians <- function(fit, p) {
  run_core(cpp_mixture_quantiles, fit, p)
}
