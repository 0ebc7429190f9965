# Fitting many groups a step at a time, so that what they share is done once.
#
# Each step gives a list with an element for each group. A group about which
# there is anything to warn becomes `NULL`, and is left to be fitted alone.

#' Each group's sample, if the first is of plain numbers on a line
#' @param first The estimate of one group, which shows what was asked for.
#' @param pieces A result of `group_pieces()`.
#' @noRd
group_samples <- function(first, pieces) {
  if (is_joint(first) || on_circle(first) ||
    !is.null(first$sample[["sketch"]]) ||
    inherits(first$sample$values, "integer64")) {
    return(vector("list", length(pieces$x)))
  }
  values <- lapply(pieces$x, function(x) if (is.list(x)) .subset2(x, 1) else x)
  samples_like(first$sample, values, pieces$weights)
}

#' @param values,weights Lists of vectors; `weights` may be `NULL`.
#' @noRd
samples_like <- function(first, values, weights) {
  weights <- weights %||% vector("list", length(values))
  scans <- run_core(
    cpp_scan_each, values, weights, first$weight_type %||% "none",
    limits$magnitude
  )
  each_left(scans, function(scan, i) {
    first[names(scan)] <- scan
    first[c("values", "weights")] <- list(values[[i]], weights[[i]])
    first
  })
}

#' A `quickly` for `fit_each_group()`, where groups have come by `share_bins()`
#' @param make A function of a sample and a result of `choose_bins()`, which
#'   gives the estimate.
#' @param prepare A function of those and the first estimate, which adds to the
#'   bins whatever else `make` needs that is the same for every group.
#' @noRd
in_shared_bins <- function(make,
                           prepare = function(sample, chosen, first) chosen) {
  function(first, pieces, arguments) {
    choose <- function(sample) {
      breaks <- arguments$breaks
      request <- bin_request(sample, breaks, closed = arguments$closed)
      prepare(sample, choose_bins(sample, request), first)
    }
    chosen <- NULL
    each_quiet(group_samples(first, pieces), function(sample, i) {
      chosen <<- chosen %||% choose(sample)
      make(sample, chosen)
    })
  }
}
