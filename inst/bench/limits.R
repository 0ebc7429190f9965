# How soon the package refuses, and how soon it stops. Unix only.

# Run it under a cap, such as `ulimit -v 1000000`.
study_limits <- function() {
  two <- datasets::faithful
  calls <- alist(
    fit_histogram(c(0, 1e9), width = 1e-3), fit_histogram(two, bins = 1e9),
    fit_ash(1:9, 1e6),
    fit_kde(1:9, n = 1e10), fit_kde(two, n = 1e6), fit_kde(matrix(1:4000, 2)),
    fit_mixture(1:9, 1e9),
    rdens(1e12, fit_kde(1:9)), sketch_sample(1:9, 1e9), stem_leaf(1:9, 1e9),
    simulate_risk(n = 1e12),
    select_bandwidth(1:9, "holdout", splits = 1e9)
  )
  print_table(lapply(calls, function(call) {
    seconds <- system.time(
      error <- tryCatch(eval(call), error = identity), FALSE
    )[[3]]
    data.frame(call = deparse1(call), refused_as = class(error)[1], seconds)
  }))
}

study_interrupts <- function() {
  set.seed(1)
  x <- mixture(3e7)
  wide <- mixture_columns(2e5, 4)
  flat <- mixture_columns(5e6)
  calls <- alist(
    fit_ecdf(x), select_bandwidth(x, "mlcv"),
    select_bandwidth(x, "lscv", "cosine"),
    ddens(x, fit_kde(x, 0.1, "biweight")), fit_histogram(x, "cv"),
    fit_kde(x, bounds = c(-9, 9), boundary = "beta"), test_modes(x[1:1e6]),
    ddens(wide, fit_kde(wide, 0.3)), select_bandwidth(wide, "plugin"),
    find_modes(fit_kde(flat)),
    fit_mixture(flat), sketch_sample(x, 2^20)
  )
  delays <- c(0.3, 1.5)
  cat("Seconds from an interrupt to the stop (NA: it had finished):\n")
  print_table(lapply(calls, function(call) {
    waits <- vapply(delays, function(delay) {
      gc()
      system(
        sprintf("(sleep %s; kill -INT %d)", delay, Sys.getpid()),
        wait = FALSE
      )
      started <- Sys.time()
      finished <- FALSE
      tryCatch(
        {
          eval(call)
          finished <- as.double(Sys.time() - started, units = "secs") < delay
          Sys.sleep(60)
        },
        interrupt = identity
      )
      if (finished) {
        NA
      } else {
        as.double(Sys.time() - started, units = "secs") - delay
      }
    }, 0)
    data.frame(call = deparse1(call), early = waits[1], late = waits[2])
  }))
}
