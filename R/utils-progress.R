# Progress bars.

progress_option <- function() {
  wanted <- getOption("sandpile.progress") %||% rlang::is_interactive()
  check_flag(wanted, "options(sandpile.progress)") &&
    !isTRUE(getOption("knitr.in.progress"))
}

#' A function of the share done, which shows a bar once the work proves slow
#'
#' Most work ends before its first tick, so the clock and the session wait for
#' that. Only an option that was set is checked at once.
#' @param frame An environment: the bar closes when its function returns.
#' @noRd
progress_ticker <- function(frame = parent.frame()) {
  wanted <- if (!is.null(getOption("sandpile.progress"))) progress_option()
  force(frame)
  started <- bar <- NULL
  function(done) {
    if (is.null(started)) {
      started <<- proc.time()[["elapsed"]]
      wanted <<- wanted %||% progress_option()
    }
    if (!wanted || proc.time()[["elapsed"]] - started < the$progress_delay) {
      return(invisible())
    }
    bar <<- bar %||% cli::cli_progress_bar(
      total = 100, auto_terminate = FALSE, .envir = frame,
      format = "{cli::pb_spin} Working {cli::pb_bar} {cli::pb_percent}"
    )
    cli::cli_progress_update(id = bar, set = floor(100 * done), force = TRUE)
  }
}
