# The method that all the benchmarks share.

#' An equal mixture of N(0, 1) and N(3, 0.5^2), shuffled
#' @param n A whole number.
mixture <- function(n) {
  second <- stats::runif(n) < 0.5
  stats::rnorm(n) * (1 - second / 2) + 3 * second
}

#' Median milliseconds for each function, called in turn after a warm-up
#' @param calls A named list of functions of no arguments.
#' @param rounds A whole number.
time_in_turn <- function(calls, rounds) {
  time_one <- function(call, repeats = 1) {
    # Otherwise one side would pay for the other's garbage.
    gc(full = FALSE)
    started <- Sys.time()
    for (i in seq_len(repeats)) call()
    1000 * as.double(Sys.time() - started, units = "secs") / repeats
  }
  # Seconds of warm-up say that three rounds are all that can be afforded.
  warm_up <- system.time(for (call in calls) call())[[3]]
  if (warm_up > 2) rounds <- min(rounds, 3)
  # A quick call is repeated until the clock can measure it.
  repeats <- ceiling(10 / vapply(calls, time_one, 0))
  times <- replicate(rounds, mapply(time_one, calls, repeats), simplify = FALSE)
  apply(do.call(cbind, times), 1, stats::median)
}

on_one_thread <- function(call) {
  function() {
    old <- options(sandpile.threads = 1)
    on.exit(options(old))
    call()
  }
}

#' @param job A list: see jobs.R.
#' @param name A string.
run_job <- function(job, name) {
  if (!requireNamespace(job$package, quietly = TRUE)) {
    message("Skipping ", name, ": it needs the package ", job$package, ".")
    return(NULL)
  }
  message("Timing ", name)
  set.seed(1)
  x <- job$data()
  ours <- function() job$ours(x)
  peer <- function() suppressWarnings(job$peer(x))
  ms <- time_in_turn(
    list(ours = ours, one = on_one_thread(ours), peer = peer), 7
  )
  errors <- job$errors(x, ours(), peer())
  data.frame(
    job = name, ours_ms = ms[["ours"]], one_thread_ms = ms[["one"]],
    peer_ms = ms[["peer"]], ratio = ms[["peer"]] / ms[["ours"]],
    our_error = errors[[1]], peer_error = errors[[2]]
  )
}

print_table <- function(rows) {
  table <- do.call(rbind, rows)
  if (!is.null(table)) print(table, digits = 3, row.names = FALSE)
}

#' A curve's largest error at six of its points, as a share of its peak
#' @param curve A list of `x` and `y`.
#' @param x A double vector: the data.
#' @param h A number: the scale of `kernel`, a function.
curve_error <- function(curve, x, h, kernel = stats::dnorm) {
  at <- c(which.max(curve$y), round(seq(1, length(curve$x), length.out = 5)))
  exact <- vapply(curve$x[at], function(t) mean(kernel((t - x) / h)) / h, 0)
  max(abs(curve$y[at] - exact)) / max(exact)
}
