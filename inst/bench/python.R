# The headline jobs beside Python's fastest, on the same bytes. It needs
# micromamba, and installs into a temporary folder, or into SANDPILE_PYTHON,
# where they are kept for the next run.

# conda-forge builds KDEpy and fast-histogram for no one version of Python.
python_environments <- list(
  kdepy = c("python=3.11", "kdepy"),
  arrays = c("numpy", "boost-histogram", "fast-histogram", "polars")
)

#' The path of an environment's Python, which is installed if need be
#' @param name A string: one of `python_environments`.
python_in <- function(name) {
  folder <- file.path(Sys.getenv("SANDPILE_PYTHON", tempdir()), name)
  python <- file.path(folder, "bin", "python")
  if (!file.exists(python)) {
    message("Installing ", toString(python_environments[[name]]))
    system2("micromamba", c(
      "create --yes --quiet --override-channels --channel conda-forge",
      "--prefix", shQuote(folder), python_environments[[name]]
    ))
  }
  if (!file.exists(python)) {
    stop("micromamba could not install Python's peers.", call. = FALSE)
  }
  python
}

#' @param job A string: ours, in `jobs`.
#' @param error A function of the peer's answer and the data.
#' @param environment A string: one of `python_environments`.
python_peer <- function(job, error, environment = "arrays") {
  list(job = job, error = error, environment = environment)
}

#' @param ... For `curve_error()`.
kdepy_peer <- function(job, ...) {
  python_peer(job, function(answer, x) {
    curve_error(split(answer, rep(c("x", "y"), each = 512)), x, ...)
  }, "kdepy")
}

histogram_peer <- python_peer("histogram", function(answer, x) {
  max(abs(answer - tabulate(findInterval(x, hundred_bins), 100)))
})

# By their names in python.py.
python_peers <- list(
  "KDEpy, Gaussian" = kdepy_peer("gaussian", 0.05),
  "KDEpy, Epanechnikov" = kdepy_peer("epanechnikov", 0.1, epanechnikov),
  "boost-histogram" = histogram_peer,
  "boost-histogram, two threads" = histogram_peer,
  "fast-histogram" = histogram_peer,
  "numpy.sort" = python_peer("ecdf", function(answer, x) abs(answer - min(x))),
  "polars' median" = python_peer("quantiles", function(answer, x) {
    abs(answer - stats::median(x))
  })
)

#' @param wanted Strings: names in `jobs`.
study_python <- function(wanted = names(jobs)) {
  set.seed(1)
  x <- ten_million()
  path <- tempfile()
  writeBin(x, path)
  peers <- Filter(function(peer) peer$job %in% wanted, python_peers)
  print_table(Map(function(peer, name) {
    printed <- as.double(system2(
      python_in(peer$environment),
      shQuote(c(file.path(bench_folder, "python.py"), name, path)),
      stdout = TRUE
    ))
    ours <- function() jobs[[peer$job]]$ours(x)
    ms <- time_in_turn(list(ours, on_one_thread(ours)), 7)
    data.frame(
      job = peer$job, peer = name, ours_ms = ms[[1]], one_thread_ms = ms[[2]],
      peer_ms = printed[1], ratio = printed[1] / ms[[1]],
      peer_error = peer$error(printed[-1], x)
    )
  }, peers, names(peers)))
}
