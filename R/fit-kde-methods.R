# What a kernel density estimate supplies to the verbs: see estimate-protocol.R.

#' @export
keep_open.sandpile_kde <- function(fit, frame) {
  handle <- run_core(cpp_kde_open, fit)
  # R cannot see how much the handle holds, so it would be slow to free it.
  closing <- as.call(list(cpp_kde_close, handle))
  do.call(on.exit, list(closing, add = TRUE), envir = frame)
  fit$open_estimate <- handle
  fit
}

#' @export
keep_open.sandpile_transformed <- function(fit, frame) {
  fit$transformed <- keep_open(fit$transformed, frame)
  fit
}

#' @export
density_at.sandpile_kde <- function(fit, x, log = FALSE, ...) {
  run_core(cpp_kde_evaluate, fit, x, if (log) "log_density" else "density")
}

#' @export
cdf_at.sandpile_kde <- function(fit, q, lower = TRUE) {
  run_core(cpp_kde_evaluate, fit, q, if (lower) "lower_tail" else "upper_tail")
}

#' @export
quantile_at.sandpile_kde <- function(fit, p) {
  ends <- fit$range + c(-1, 1) * fit$h * kernel_support(fit$kernel)
  result <- within_bounds(ends, fit$bounds)[1 + (p == 1)]
  inside <- p > 0 & p < 1
  result[inside] <- run_core(cpp_kde_quantile, fit, p[inside])
  result
}

#' @export
draw_from.sandpile_kde <- function(fit, n, even = FALSE) {
  folds <- fit$boundary == "reflect" && !even
  if (fit$boundary != "none" && !folds) {
    return(NextMethod())
  }
  rows <- finite_rows(fit$sample)
  centres <- rows$values[draw_indices(n, length(rows$values), rows$weights)]
  noise <- if (fit$kernel == "gaussian") {
    stats::rnorm(n)
  } else {
    run_core(cpp_kernel_quantile, stats::runif(n), fit$kernel)
  }
  draws <- centres + fit$h * noise
  if (folds) folded_into(draws, fit$bounds) else draws
}

#' @export
moments_of.sandpile_kde <- function(fit) {
  if (fit$boundary != "none") {
    return(NextMethod())
  }
  sample <- fit$sample
  spread <- if (sample$size > 1) sample$sd * sqrt(1 - 1 / sample$size) else 0
  larger <- max(spread, fit$bw)
  list(
    mean = sample$mean,
    sd = larger * sqrt((spread / larger)^2 + (fit$bw / larger)^2)
  )
}

#' @export
support_of.sandpile_kde <- function(fit) {
  # Less mass than this is lost in a sum to 1; integration refines the panels.
  ends <- kde_extent(fit, negligible_tail)
  seq(ends[1], ends[2], length.out = 65)
}

#' @export
describe.sandpile_kde <- function(fit) {
  per_row <- if (fit$sample$weighting == "none") 1 else 2
  list(
    title = "Kernel density estimate",
    stored = per_row * fit$sample$finite[["rows"]] + 1,
    facts = c(
      describe_data(fit),
      describe_bandwidth(fit, fit$bw_method, fit$bw_solver),
      Bounds = describe_bounds(fit),
      Adjusted = if (fit$adjust != 1) paste("times", format_number(fit$adjust)),
      Advice = bandwidth_advice(fit)
    )
  )
}

#' @export
outline_of.sandpile_kde <- function(fit) {
  x <- fine_grid(fit)
  list(x = x, y = density_at(fit, x), exact = FALSE)
}
