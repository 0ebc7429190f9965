#' @export
modes_of.sandpile_joint_kde <- function(fit) {
  run_core(cpp_joint_kde_modes, fit)
}
