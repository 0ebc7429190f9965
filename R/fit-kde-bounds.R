# Bounds on a kernel density estimate's support.

#' Check that the method suits the bounds; beta and gamma replace the kernel
#' @noRd
settle_boundary <- function(request) {
  finite <- sum(is.finite(request$bounds))
  boundary <- request$boundary
  if (finite == 0 && boundary == "reflect") {
    request$boundary <- "none"
    return(request)
  }
  family <- boundary_kernel(boundary)
  needed <- switch(family,
    beta = 2,
    gamma = 1,
    max(finite, 1)
  )
  if (finite != needed) {
    fail("bounds", c(
      "{.code boundary = \"{boundary}\"} needs {needed} finite {.arg bounds},
       not {finite}.",
      i = "The beta kernels are for two bounds, and the gamma kernel for one."
    ))
  }
  if (is_asymmetric(family)) {
    if (request$kernel != "gaussian") {
      fail("argument", "{.code boundary = \"{boundary}\"} has its own kernel,
                        so leave out {.arg kernel}.")
    }
    request$kernel <- family
  }
  request
}

#' Check the smoothing against the bounds, and add what the method needs
#' @noRd
prepare_boundary <- function(fit) {
  if (fit$boundary == "none") {
    return(fit)
  }
  check_bounded_scale(fit)
  if (fit$boundary == "truncate") {
    rows <- finite_rows(fit$sample)
    kept <- run_core(
      cpp_mass_within, rows$values, fit$bounds, fit$h, fit$kernel
    )
    weights <- (rows$weights %||% 1) / max(rows$weights %||% 1) / kept
    fit$reweighted <- new_sample(
      rows$values, weights, "sampling", TRUE, fit$name
    )
    fit["cells"] <- list(NULL)
  }
  if (is_asymmetric(fit$kernel) && any(fit$range == fit$bounds)) {
    count <- count_where(fit$sample, function(x) x %in% fit$bounds)
    fit$notes[["on_bound"]] <- paste0(
      "This kernel gives no area to the ", count_of(count, "value"),
      " exactly on a bound; \"reflect\" would."
    )
  }
  fit
}

# Beside the support's length: a narrower beta or gamma kernel has shapes too
# large for their logarithms to keep their digits, and a wider kernel of any
# kind is flat, at the price of ever more mirror images.
bounded_scales <- c(1e-12, 100)

check_bounded_scale <- function(fit) {
  allowed <- switch(fit$kernel,
    beta = bounded_scales,
    gamma = c(
      bounded_scales[1] * max(distance_from_bound(fit$range, fit$bounds)), Inf
    ),
    c(0, bounded_scales[2] * diff(fit$bounds))
  )
  if (fit$h < allowed[1] || fit$h > allowed[2]) {
    shown <- format_number(c(fit$h, allowed))
    fail("limit", "{.arg h} is {shown[1]}, but with these data and bounds it
                   must be from {shown[2]} to {shown[3]}.")
  }
}

describe_bounds <- function(fit) {
  if (fit$boundary != "none") {
    shown <- format_position(fit$bounds, fit$unit)
    paste0(shown[1], " to ", shown[2], ", by \"", fit$boundary, "\"")
  }
}

#' @param request A list of the checked arguments of `fit_kde()`.
#' @noRd
check_sketch_kde <- function(sample, request, transform) {
  if (request$kernel != "gaussian" ||
    is_asymmetric(boundary_kernel(request$boundary))) {
    check_sketch_gives(
      sample, "another kernel than the Gaussian",
      "Use that one: the kernel matters little."
    )
  }
  if (!is.null(transform)) {
    check_sketch_gives(
      sample, "a transformed estimate", "Sketch the transformed values.",
      rows = TRUE
    )
  }
}
