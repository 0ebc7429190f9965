simd_levels <- c("baseline", "avx2", "avx512")

#' Call the C++ core with the user's options, and word its failures
#' @param routine A `cpp_*()` function whose last argument is the engine.
#' @param ... Its other arguments.
#' @noRd
run_core <- function(routine, ...) {
  engine <- list(
    threads = thread_option(),
    simd = simd_option(),
    tick = if (progress_option()) progress_ticker(environment())
  )
  withCallingHandlers(routine(..., engine), `C++Error` = fail_in_core)
}

thread_option <- function() {
  threads <- getOption("sandpile.threads", the$default_threads)
  check_count(threads, "options(sandpile.threads)", most = limits$threads)
}

simd_option <- function() {
  simd <- getOption("sandpile.simd", TRUE)
  if (rlang::is_bool(simd)) {
    return(if (simd) "avx512" else "baseline")
  }
  check_choice(simd, "options(sandpile.simd)", simd_levels)
}

progress_option <- function() {
  wanted <- getOption("sandpile.progress") %||% rlang::is_interactive()
  check_flag(wanted, "options(sandpile.progress)") &&
    !isTRUE(getOption("knitr.in.progress"))
}

#' A function of the share done, which shows a bar once the work proves slow
#' @param frame An environment: the bar closes when its function returns.
#' @param delay A number of seconds.
#' @noRd
progress_ticker <- function(frame, delay = 2) {
  force(frame)
  started <- proc.time()[["elapsed"]]
  bar <- NULL
  function(done) {
    if (proc.time()[["elapsed"]] - started < delay) {
      return(invisible())
    }
    bar <<- bar %||% cli::cli_progress_bar(
      total = 100, auto_terminate = FALSE, .envir = frame,
      format = "{cli::pb_spin} Working {cli::pb_bar} {cli::pb_percent}"
    )
    cli::cli_progress_update(id = bar, set = floor(100 * done), force = TRUE)
  }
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
