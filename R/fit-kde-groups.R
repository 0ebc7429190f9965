#' The plain kernel density estimates of many groups, in one call to the core
#'
#' Each is the `first` with its own numbers put in. A group about which there is
#' anything to warn is left to `fit_kde()`.
#' @param first The estimate of one group, which shows what was asked for.
#' @param pieces A result of `group_pieces()`.
#' @param arguments A list of the arguments that were given.
#' @returns As `quickly` in `fit_each_group()`, or `NULL` for none of them.
#' @noRd
more_kdes <- function(first, pieces, arguments) {
  if (!is_plain_kde(first, arguments)) {
    return(NULL)
  }
  values <- lapply(pieces$x, function(x) if (is.list(x)) .subset2(x, 1) else x)
  chosen <- first$bw_method != "given"
  request <- c(first[c("kernel", "adjust", "bw", "h")], list(
    method = if (chosen) first$bw_method,
    grid = if (!first$default_grid) first$x,
    weighting = first$weight_type %||% "none", sd = kernel_sd(first$kernel),
    reach = kernel_reach(first$kernel, undrawn_tail),
    area_tolerance = visible_share, magnitude = limits$magnitude
  ))
  found <- run_core(cpp_fit_kdes, values, pieces$weights, request)
  steps <- unique(gather(found, "step"))
  notes <- lapply(steps, function(step) c(ties = ties_note(step, first$unit)))
  template <- unclass(first)
  template$notes <- character()
  lapply(found, function(one) {
    if (is.null(one)) {
      return(NULL)
    }
    fit <- template
    fit[names(one$fit)] <- one$fit
    fit$sample[names(one$sample)] <- one$sample
    if (!is.null(one$step)) fit$notes <- notes[[match(one$step, steps)]]
    oldClass(fit) <- oldClass(first)
    fit
  })
}

is_plain_kde <- function(fit, arguments) {
  if (class(fit)[1] != "sandpile_kde" || fit$boundary != "none") {
    return(FALSE)
  }
  one_grid <- !is.null(arguments[["from"]]) && !is.null(arguments[["to"]])
  (fit$default_grid || one_grid) && !any(
    !is.null(fit$sample[["sketch"]]), inherits(fit$sample$values, "integer64"),
    inherits(arguments[["bw"]], "sandpile_bandwidth"),
    # These call R, which threads cannot.
    fit$bw_method %in% c("function", "holdout")
  )
}
