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
    ms <- time_in_turn(calls, rounds = 5)
    data.frame(
      job = name, mixture_ms = ms[[1]], as.list(ms[-1] / ms[[1]]),
      extra_mb = extra_megabytes(job$ours)
    )
  }, large, names(large)))
}
