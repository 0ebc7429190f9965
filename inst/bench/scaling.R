# How our time and memory respond to more data, and to hard data.

#' Megabytes by which a call raises the process's resident memory; Linux only
#'
#' It runs in a new process with the usual allocator, where no freed memory is
#' waiting to be used again.
#' @param call A function of the data.
extra_megabytes <- function(call) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA)
  }
  measure <- function(call, mixture) {
    resident <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      as.double(gsub("[^0-9]", "", line)) / 1024
    }
    library(sandpile)
    x <- mixture(1e7)
    call(x[1:1000])
    gc()
    writeLines("5", "/proc/self/clear_refs")
    before <- resident("^VmRSS")
    call(x)
    resident("^VmHWM") - before
  }
  saved <- Sys.getenv(c("MALLOC_MMAP_MAX_", "MALLOC_TRIM_THRESHOLD_"))
  Sys.unsetenv(names(saved))
  worker <- parallel::makeCluster(1)
  on.exit(parallel::stopCluster(worker))
  do.call(Sys.setenv, as.list(saved))
  parallel::clusterExport(worker, c("hundred_bins", "five_probs"))
  parallel::clusterCall(worker, measure, call, mixture)[[1]]
}

study_scaling <- function() {
  set.seed(1)
  x <- ten_million()
  samples <- list(
    mixture = x, cauchy = stats::rcauchy(1e7), sorted = sort(x),
    tied = round(x), n_1e8 = mixture(1e8)
  )
  large <- Filter(function(job) identical(job$data, ten_million), jobs)
  cat("Time as a multiple of that on the mixture, and extra memory:\n")
  print_table(Map(function(job, name) {
    calls <- lapply(samples, function(x) {
      function() suppressWarnings(job$ours(x))
    })
    ms <- time_in_turn(calls, rounds = 3)
    data.frame(
      job = name, mixture_ms = ms[[1]], as.list(ms[-1] / ms[[1]]),
      extra_mb = extra_megabytes(job$ours)
    )
  }, large, names(large)))
}

# Writes growth.png, of time against the number of points.
study_growth <- function() {
  set.seed(1)
  sizes <- 10^(3:8)
  shown <- jobs[c("default", "histogram")]
  calls <- unlist(lapply(shown, `[`, c("ours", "peer")))
  ms <- vapply(sizes, function(n) {
    x <- pmin(pmax(mixture(n), -6), 6)
    time_in_turn(
      lapply(calls, function(call) function() call(x)), if (n < 1e7) 5 else 1
    )
  }, numeric(4))
  grDevices::png("growth.png", 900, 560, res = 110)
  on.exit(grDevices::dev.off())
  styles <- list(
    col = rep(c("#0072B2", "#D55E00"), each = 2), lty = 1:2, lwd = 2
  )
  graphics::par(mar = c(4, 4, 1, 1))
  do.call(
    graphics::matplot,
    c(
      list(
        sizes, t(ms), "l",
        log = "xy", bty = "l", xlab = "Points",
        ylab = "Milliseconds"
      ), styles
    )
  )
  labels <- c("fit_kde()", "density()", "fit_histogram()", "hist()")
  do.call(graphics::legend, c(list("topleft", labels, bty = "n"), styles))
}
