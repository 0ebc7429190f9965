# The kernel density estimates of many groups, a step at a time for them all.
# See fit-groups-together.R.

#' @param first The estimate of one group, which shows what was asked for.
#' @param pieces A result of `group_pieces()`.
#' @param arguments A list of the arguments that were given.
#' @returns As `quickly` in `fit_each_group()`, or `NULL` for none of them.
#' @noRd
more_kdes <- function(first, pieces, arguments) {
  if (!suits_threads(first[["transformed"]] %||% first, arguments)) {
    return(NULL)
  }
  samples <- group_samples(first, pieces)
  if (is.null(first[["transformed"]])) {
    kdes_like(first, samples)
  } else {
    transformed_kdes_like(first, samples, arguments)
  }
}

#' Can the core make an estimate like this one, without R's help?
#' @noRd
suits_threads <- function(fit, arguments) {
  one_grid <- !is.null(arguments[["from"]]) && !is.null(arguments[["to"]])
  class(fit)[1] == "sandpile_kde" && (fit$default_grid || one_grid) && !any(
    is_asymmetric(fit$kernel), fit$boundary == "truncate",
    inherits(arguments[["bw"]], "sandpile_bandwidth"),
    fit$bw_method %in% c("function", "holdout")
  )
}

#' What the core needs to know of an estimate, to make others like it
#' @noRd
kde_recipe <- function(fit) {
  c(fit[c("kernel", "adjust", "bw", "h", "bounds", "boundary")], list(
    method = if (fit$bw_method != "given") fit$bw_method,
    grid = if (!fit$default_grid) fit$x, sd = kernel_sd(fit$kernel),
    reach = kernel_reach(fit$kernel, undrawn_tail),
    area_tolerance = visible_share,
    scales = c(
      1 / limits$magnitude,
      min(limits$magnitude, bounded_scales[2] * diff(fit$bounds))
    )
  ))
}

kdes_like <- function(first, samples) {
  found <- run_core(cpp_fit_kdes, samples, kde_recipe(first))
  steps <- unique(gather(found, "step"))
  notes <- lapply(steps, function(step) c(ties = ties_note(step, first$unit)))
  template <- unclass(first)
  template$notes <- character()
  computed <- c("x", "y", "bw", "h", "bw_solver", "bw_finer_detail", "cells")
  counted <- c("n", "n_missing", "n_infinite", "n_effective", "range", "sample")
  each_left(found, function(one, i) {
    sample <- samples[[i]]
    fit <- template
    fit[computed] <- one[computed]
    fit[counted] <- list(
      count_in(sample), sample$n_missing, 0, sample$size, sample$range,
      kept_sample(sample)
    )
    if (!is.null(one$step)) fit$notes <- notes[[match(one$step, steps)]]
    oldClass(fit) <- oldClass(first)
    fit
  })
}

transformed_kdes_like <- function(first, samples, arguments) {
  bounds <- check_bounds(arguments[["bounds"]] %||% c(-Inf, Inf), first$sample)
  inner <- first$transformed
  moved <- each_quiet(samples, function(sample, i) {
    bounds <- check_bounds(bounds, sample)
    moved <- transformed_rows(sample, first$transform, bounds)
    alike <- sample$weighting == first$sample$weighting
    if (alike && identical(moved$bounds, inner$bounds)) moved
  })
  inners <- kdes_like(inner, samples_like(
    inner$sample, lapply(moved, `[[`, "values"), lapply(moved, `[[`, "weights")
  ))
  grid <- list(
    adapt = first$default_grid, n = length(first$x),
    from = arguments[["from"]], to = arguments[["to"]]
  )
  fits <- each_quiet(inners, function(inner, i) {
    undrawn_transformed_kde(inner, samples[[i]], moved[[i]]$scale, grid)
  })
  points <- each_left(fits, function(fit, i) to_smoothing_scale(fit, fit$x))
  logs <- run_core(
    cpp_log_densities, lapply(fits, .subset2, "transformed"), points,
    kde_recipe(inner)
  )
  each_quiet(logs, function(logs, i) {
    fit <- fits[[i]]
    drawn_transformed_kde(fit, exp(stretched(logs, fit, fit$x, points[[i]])))
  })
}
