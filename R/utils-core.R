simd_levels <- c("baseline", "avx2", "avx512")

#' Call the C++ core with the user's options, and word its failures
#' @param routine A `cpp_*()` function whose last argument is the engine.
#' @param ... Its other arguments.
#' @noRd
run_core <- function(routine, ...) {
  engine <- list(
    threads = thread_option(), simd = simd_option(), tick = progress_ticker()
  )
  withCallingHandlers(routine(..., engine), `C++Error` = fail_in_core)
}

thread_option <- function() {
  threads <- getOption("sandpile.threads")
  if (is.null(threads)) {
    return(the$default_threads)
  }
  check_count(threads, "options(sandpile.threads)", most = limits$threads)
}

simd_option <- function() {
  simd <- getOption("sandpile.simd")
  if (is.null(simd) || isTRUE(simd)) {
    return("avx512")
  }
  if (isFALSE(simd)) {
    return("baseline")
  }
  check_choice(simd, "options(sandpile.simd)", simd_levels)
}

#' @param error A condition made from a C++ exception.
#' @noRd
fail_in_core <- function(error) {
  reason <- conditionMessage(error)
  if (inherits(error, "std::bad_alloc")) {
    fail("memory", "There is not enough memory for this computation.")
  }
  if (inherits(error, "sandpile::LimitError") && reason == "area") {
    fail("bounds", c(
      "This {.arg boundary} method leaves next to no area to scale up to 1.",
      i = "That happens when the data lie on the bounds, or the bandwidth is
           as wide as the support. Try {.code boundary = \"reflect\"}."
    ))
  }
  if (inherits(error, "sandpile::LimitError") && reason == "search") {
    fail("limit", c(
      "Searching this estimate takes over {format_count(limits$grid)} points.",
      i = "Use a larger bandwidth. See {.code ?`sandpile-limits`}."
    ))
  }
  if (inherits(error, "sandpile::LimitError")) {
    fail("limit", c(
      "The data are spread too widely beside their finest detail for this
       method.",
      i = "Take logarithms, or give the amount of smoothing as a number.",
      i = "See {.code ?`sandpile-limits`}."
    ))
  }
  fail("damaged", c(
    "The computation could not use its input: {reason}.",
    i = "If an estimate's fields were changed by hand, fit it again."
  ))
}
