#' Modes of an estimate
#'
#' Finds every local maximum of the estimated density, however small or far out.
#' A bound counts if the density falls away from it, and a flat top is reported
#' at its middle. On a circle, a flat estimate has no mode. Whether a mode is
#' real is a question for [scan_modes()] and [test_modes()].
#'
#' A compact or exponential kernel has kinks, any of which may be a mode, so up
#' to 100,000 distinct values are each searched. That takes ten times as long as
#' with the Gaussian kernel, and finds many slight modes. For the beta and gamma
#' kernels, see Speed in [ddens()].
#'
#' In several dimensions it climbs from every row, or if there are over 1,000,
#' from a selection of points; so a mode of a few stray rows may be missed.
#' Beyond two columns there is no grid to start those climbs near their ends, so
#' they take about 30 times as long.
#'
#' @param fit An estimate that has a density or a mass function.
#' @returns A data frame with each mode's `location` (or a column for each
#'   variable) and `density`, highest first. A point mass beside a density is a
#'   mode of density `Inf`.
#' @references
#' Carreira-Perpiñán, M. Á. (2000). Mode-finding for mixtures of Gaussian
#' distributions. *IEEE Transactions on Pattern Analysis and Machine
#' Intelligence*, 22, 1318--1323.
#' @seealso [scan_modes()], [test_modes()], [density_region()]
#' @examples
#' find_modes(fit_kde(faithful$eruptions))
#' find_modes(fit_histogram(midterm))
#' @export
find_modes <- function(fit) {
  if (is_grouped(fit)) {
    return(stack_groups(fit, find_modes))
  }
  fit <- check_estimate(fit)
  peaks <- modes_of(fit)
  if (is_joint(fit)) {
    logs <- density_at(fit, peaks, log = TRUE)
    frame <- as_table_frame(peaks[order(-logs), , drop = FALSE], fit$table)
    return(with_density(frame, exp(sort(logs, decreasing = TRUE))))
  }
  heights <- density_at(fit, peaks)
  spikes <- spikes_of(fit)
  masses <- spikes$x[order(-mass_probabilities(spikes))]
  new_frame(
    location = as_data_values(fit, c(masses, peaks[order(-heights)])),
    density = c(rep(Inf, length(masses)), sort(heights, decreasing = TRUE))
  )
}
