# Runs every export over its options and over awkward data, at two sizes, and
# lists the calls that are out of line. sweep-cases.R has the calls.

sweep_limits <- list(
  # CPU seconds after which a call is stopped.
  seconds = 5,
  # A call that is quicker than this is not worth a complaint, and the clock
  # ticks too coarsely to tell how it grows.
  noticeable = 0.05, tick = 0.002,
  # The most that a call may cost, in defaults on normal data.
  cost = 20,
  # The most that it may grow, in multiples of n log n. Noise and the caches
  # can make up that much, whereas n^1.5 makes 2.5.
  growth = 2
)

# Every shape is positive, so that any transformation applies.
sweep_shapes <- list(
  normal = function(n) stats::rnorm(n, 10),
  skewed = function(n) stats::rlnorm(n, 0, 2),
  tied = function(n) round(stats::rnorm(n, 10), 1),
  weighted = function(n) stats::rnorm(n, 10),
  sorted = function(n) sort(stats::rnorm(n, 10))
)

#' An environment of the variables that the cases use
#' @param shape A string: a name in `sweep_shapes`.
#' @param n A whole number.
sweep_data <- function(shape, n) {
  set.seed(1)
  draw <- sweep_shapes[[shape]]
  x <- draw(n)
  d3 <- data.frame(a = x, b = sample(draw(n)), c = sample(draw(n)))
  list2env(list(
    x = x, d2 = d3[1:2], d3 = d3, n = n,
    w = if (shape == "weighted") stats::rexp(n),
    # Shares, which come close to both 0 and 1.
    u = 0.001 + 0.998 * (x - min(x)) / diff(range(x)),
    p = stats::runif(n),
    day = as.Date("2000-01-01") + round(100 * x),
    text = as.character(round(x, 1)),
    class = factor(rank(x) / n + stats::rnorm(n, 0, 0.3) > 0.5),
    few = sample(rep_len(1:10, n)), many = sample(rep_len(1:100, n)),
    made = new.env()
  ))
}

#' A list of calls, with one for each value of every `each()` in `call`
#' @param call A call, or any part of one.
spell_out <- function(call) {
  if (!is.call(call)) {
    return(list(call))
  }
  if (identical(call[[1]], quote(each))) {
    values <- do.call(c, lapply(call[-1], function(part) as.list(eval(part))))
    return(do.call(c, lapply(unname(values), spell_out)))
  }
  parts <- lapply(as.list(call), spell_out)
  picks <- expand.grid(lapply(unname(parts), seq_along))
  lapply(seq_len(nrow(picks)), function(i) {
    as.call(Map(`[[`, parts, picks[i, ]))
  })
}

#' A function of no arguments that makes the call
#'
#' The arguments are worked out beforehand and kept, so that a verb is not
#' charged for its fit. Any function that takes weights gets the data's.
#' @param call A call.
#' @param data An environment from `sweep_data()`.
prepared <- function(call, data) {
  fun <- eval(call[[1]], globalenv())
  arguments <- lapply(as.list(call)[-1], function(argument) {
    if (!is.call(argument)) {
      return(eval(argument, data))
    }
    value <- rlang::env_cache(
      data$made, deparse1(argument),
      tryCatch(prepared(argument, data)(), error = identity)
    )
    if (inherits(value, "error")) stop(value) else value
  })
  sketch <- any(vapply(arguments, inherits, NA, "sandpile_sketch"))
  if ("weights" %in% names(formals(fun)) && !sketch) arguments$weights <- data$w
  # By name, or a function that labels its input would deparse all of it.
  symbols <- sprintf("argument%d", seq_along(arguments))
  values <- stats::setNames(arguments, symbols)
  call <- as.call(c(
    fun, stats::setNames(lapply(symbols, as.name), names(arguments))
  ))
  function() eval(call, values, globalenv())
}

#' @param code An expression, which is stopped with an error if it runs long.
within_limit <- function(code) {
  # The second limit is for a call that waits and does no work.
  setTimeLimit(sweep_limits$seconds, 20 * sweep_limits$seconds)
  on.exit(setTimeLimit())
  suppressMessages(suppressWarnings(code))
}

#' A list of `seconds`, and of the `error` that left them `NA`
#' @param call A call.
#' @param data An environment from `sweep_data()`.
#' @param patience A number, as for `cpu_seconds()`.
time_case <- function(call, data, patience) {
  stage <- "In its arguments: "
  tryCatch(
    {
      run <- within_limit(prepared(call, data))
      stage <- ""
      seconds <- cpu_seconds(function() within_limit(run()), patience)
      list(seconds = seconds, error = "")
    },
    error = function(error) {
      reason <- sub("\n.*", "", conditionMessage(error))
      list(seconds = NA_real_, error = paste0(stage, reason))
    }
  )
}

#' What is wrong with a call's times, or ""
#' @param seconds Two numbers: the times at `n` and at ten times that.
#' @param default A number: the default's time at the larger size.
#' @param n A whole number.
complaint <- function(seconds, default, n) {
  if (anyNA(seconds)) {
    return("fails")
  }
  if (seconds[2] < sweep_limits$noticeable) {
    return("")
  }
  growth <- seconds[2] / max(seconds[1], sweep_limits$tick)
  cost <- seconds[2] / max(default, sweep_limits$tick)
  n_log_n <- 10 * log(10 * n) / log(n)
  toString(c(
    if (growth > sweep_limits$growth * n_log_n) sprintf("grows %.0fx", growth),
    if (isTRUE(cost > sweep_limits$cost)) sprintf("costs %.0fx", cost)
  ))
}

#' One row of the sweep's table
#' @param call A call, perhaps inside `explained()`.
#' @param sizes A list of two environments from `sweep_data()`.
#' @param default A number, as for `complaint()`.
sweep_case <- function(call, sizes, default) {
  explained <- identical(call[[1]], quote(explained))
  if (explained) call <- call[[2]]
  n <- sizes[[1]]$n
  measure <- function(patience) {
    small <- time_case(call, sizes[[1]], patience)
    large <- small
    if (small$error == "") large <- time_case(call, sizes[[2]], patience)
    seconds <- c(small$seconds, large$seconds)
    data.frame(
      call = deparse1(call), n, at_n = seconds[1], at_10n = seconds[2],
      complaint = complaint(seconds, default, n), error = large$error, explained
    )
  }
  row <- measure(patience = 0)
  # One run of a quick call may have been unlucky.
  doubtful <- row$complaint != "" && isTRUE(row$at_10n < 0.2)
  if (doubtful) measure(patience = 0.2) else row
}

#' A data frame with a row for each call and shape of data
#' @param cases An element of `sweep_cases`.
#' @param data_for A function like `sweep_data()`.
sweep_export <- function(cases, data_for) {
  calls <- unique(do.call(c, lapply(cases$calls, spell_out)))
  default <- time_case(calls[[1]], data_for("normal", 10 * cases$n), 0.2)
  do.call(rbind, lapply(names(sweep_shapes), function(shape) {
    sizes <- lapply(cases$n * c(1, 10), data_for, shape = shape)
    rows <- lapply(calls, sweep_case, sizes, default$seconds)
    cbind(data = shape, do.call(rbind, rows))
  }))
}

#' @param title A string.
#' @param rows A data frame: some rows from `sweep_export()`.
#' @param last A string: the column that says what is wrong.
print_findings <- function(title, rows, last = "complaint") {
  cat("\n", title, ": ", nrow(rows), "\n", sep = "")
  rows <- rows[order(-rows$at_10n), ]
  cat(sprintf(
    "%6.3f s at %.0e, %6.3f s at 10n  %-8s  %s: %s\n",
    rows$at_n, rows$n, rows$at_10n, rows$data, rows$call, rows[[last]]
  ), sep = "")
}

#' @param wanted Strings: names in `sweep_cases`.
study_sweep <- function(wanted = names(sweep_cases)) {
  needed <- union(getNamespaceExports("sandpile"), wanted)
  uncovered <- setdiff(needed, names(sweep_cases))
  if (length(uncovered) > 0) {
    stop("The sweep has no cases for ", toString(uncovered), ".", call. = FALSE)
  }
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  kept <- new.env()
  data_for <- function(shape, n) {
    rlang::env_cache(kept, paste(shape, n), sweep_data(shape, n))
  }
  rows <- do.call(rbind, lapply(unique(wanted), function(name) {
    message("Sweeping ", name)
    entries <- unname(sweep_cases[names(sweep_cases) == name])
    do.call(rbind, lapply(entries, sweep_export, data_for))
  }))
  failed <- rows$error != ""
  slow <- rows$complaint != "" & !failed
  cat("Timed", nrow(rows), "cases at two sizes, in CPU seconds.\n")
  print_findings("Failed or stopped", rows[failed, ], "error")
  print_findings("Out of line", rows[slow & !rows$explained, ])
  print_findings("Explained in the help", rows[slow & rows$explained, ])
  invisible(rows)
}
