# Progress bars.

progress_option <- function() {
  wanted <- getOption("sandpile.progress") %||% rlang::is_interactive()
  check_flag(wanted, "options(sandpile.progress)") &&
    !isTRUE(getOption("knitr.in.progress"))
}

#' A function that updates a bar, which is shown once the work proves slow
#'
#' Most work ends before its first tick, so the clock and the session wait for
#' that. Only an option that was set is checked at once.
#' @param frame An environment: the bar closes when its function returns.
#' @param ... For `cli::cli_progress_bar()`.
#' @noRd
delayed_bar <- function(frame, ...) {
  wanted <- if (!is.null(getOption("sandpile.progress"))) progress_option()
  force(frame)
  new_bar <- function() cli::cli_progress_bar(..., .envir = frame)
  started <- bar <- NULL
  function(...) {
    if (is.null(started)) {
      started <<- proc.time()[["elapsed"]]
      wanted <<- wanted %||% progress_option()
    }
    if (wanted && proc.time()[["elapsed"]] - started >= the$progress_delay) {
      bar <<- bar %||% new_bar()
      cli::cli_progress_update(..., id = bar, force = TRUE)
    }
  }
}

#' A function of the share done
#' @param frame An environment, as for `delayed_bar()`.
#' @noRd
progress_ticker <- function(frame = parent.frame()) {
  update <- delayed_bar(
    frame,
    total = 100, auto_terminate = FALSE,
    format = "{cli::pb_spin} Working {cli::pb_bar} {cli::pb_percent}"
  )
  function(done) update(set = floor(100 * done))
}

#' A function of the number of rows read so far, whose total is not known
#' @param frame An environment, as for `delayed_bar()`.
#' @noRd
row_ticker <- function(frame = parent.frame()) {
  update <- delayed_bar(frame, format = "{cli::pb_spin} Read {cli::pb_status}")
  function(rows) update(status = count_of(rows, "row"))
}

#' `f`, made to show the progress of a loop that calls it `count` times
#' @param f A function.
#' @param count A number.
#' @param frame An environment, as for `delayed_bar()`.
#' @noRd
with_progress <- function(f, count, frame = parent.frame()) {
  force(f)
  tick <- progress_ticker(frame)
  done <- 0
  function(...) {
    result <- f(...)
    done <<- done + 1
    tick(done / count)
    result
  }
}
