# How soon the package refuses, and how soon it stops. Unix only.

# Run it under a cap, such as `ulimit -v 1000000`.
study_limits <- function() {
  two <- datasets::faithful
  keys <- seq_len(2e5)
  wide <- as.data.frame(matrix(keys, 2000))
  cube <- as.data.frame(matrix(stats::runif(2000), ncol = 20))
  walls <- lapply(cube, function(column) 0:1)
  calls <- alist(
    fit_histogram(c(0, 1e9), width = 1e-3), fit_histogram(two, bins = 1e9),
    fit_ash(1:9, 1e6),
    fit_kde(1:9, n = 1e10), fit_kde(two, n = 1e6), fit_kde(matrix(1:4000, 2)),
    fit_mixture(1:9, 1e9),
    rdens(1e12, fit_kde(1:9)), sketch_sample(1:9, 1e9), stem_leaf(1:9, 1e9),
    simulate_risk(n = 1e12),
    select_bandwidth(1:9, "holdout", splits = 1e9),
    fit_density(c(1:9, 1e305)), fit_density(keys, by = keys),
    fit_kde(keys, by = keys %% 1000, n = 1e6),
    rdens(1e8, fit_normal(len ~ dose, datasets::ToothGrowth)),
    fit_histogram(1:9, bins = 1e9, period = 360),
    fit_kde(1:9, n = 1e10, period = 360),
    scan_modes(1:9, n = 1e9), scan_modes(1:9, bw = keys),
    test_modes(keys, reps = 1e12),
    ddens(cube, fit_kde(cube, 1, bounds = walls)),
    overview(wide[rep(1:100, 10)], by = wide$V1),
    sketch_sample(two, cells = 1e9), fit_classifier(keys, factor(keys %/% 10))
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
  key <- rep_len(1:5000, length(x))
  calls <- alist(
    fit_ecdf(x), select_bandwidth(x, "mlcv"),
    select_bandwidth(x, "lscv", "cosine"),
    ddens(x, fit_kde(x, 0.1, "biweight")), fit_histogram(x, "cv"),
    fit_kde(x, bounds = c(-9, 9), boundary = "beta"), test_modes(x[1:1e6]),
    ddens(wide, fit_kde(wide, 0.3)), select_bandwidth(wide, "plugin"),
    find_modes(fit_kde(flat)),
    fit_mixture(flat), sketch_sample(x, 2^20),
    fit_density(x, weights = abs(x)), fit_density(x[1:1e6], by = key[1:1e6]),
    fit_kde(x, by = key), box_summary(x, by = key),
    overview(data.frame(x, key)), scan_modes(x, weights = abs(x)),
    density_band(fit_kde(x), at = x), fit_kde(x, "lscv", period = 1),
    ddens(x, fit_kde(x), deriv = 2), sketch_sample(flat),
    fit_classifier(wide, factor(key[1:2e5] %% 5)),
    outlier_scores(fit_kde(abs(flat), bounds = list(V1 = c(0, Inf)))),
    find_modes(conditional(fit_kde(wide), list(V1 = 0)))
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
