# Each bandwidth selector's error, beside the best bandwidth for the sample.

#' The integrated squared error of the Gaussian KDE, as a function of `bw`
#'
#' The estimate's Fourier transform is the sample's times the kernel's, so one
#' transform of finely binned data serves every bandwidth.
#' @param x A double vector.
#' @param density A function: the truth.
#' @param ends A double vector of two, well beyond all the mass.
squared_error <- function(x, density, ends) {
  size <- 2^14
  step <- diff(ends) / size
  at <- ends[1] + step * (seq_len(size) - 0.5)
  counts <- tabulate(ceiling((x - ends[1]) / step), size)
  sample <- stats::fft(counts / length(x))
  truth <- stats::fft(density(at) * step)
  frequency <- 2 * pi * c(0:(size / 2), -(size / 2 - 1):-1) / diff(ends)
  function(bw) {
    sum(Mod(sample * exp(-(frequency * bw)^2 / 2) - truth)^2) / diff(ends)
  }
}

least_error <- function(error) {
  grid <- 2^seq(-9, 1, by = 0.5)
  best <- grid[which.min(vapply(grid, error, 0))]
  stats::optimize(error, best * c(0.7, 1.42), tol = best / 100)$objective
}

#' Each selector's mean error over that of the best bandwidths
#' @param truth A list of the functions `draw` and `density`, and its `ends`.
#' @param selectors A named list of functions from data to a bandwidth.
#' @param n,reps Whole numbers.
relative_errors <- function(truth, selectors, n, reps = 100) {
  errors <- replicate(reps, {
    x <- truth$draw(n)
    error <- squared_error(x, truth$density, truth$ends)
    chosen <- vapply(selectors, function(f) suppressWarnings(f(x)), 0)
    c(least_error(error), vapply(chosen, error, 0))
  })
  rowMeans(errors)[-1] / mean(errors[1, ])
}

marron_wand <- function() {
  lapply(paste0("MW.nm", 1:15), function(name) {
    mix <- getExportedValue("nor1mix", name)
    list(
      draw = function(n) nor1mix::rnorMix(n, mix),
      density = function(x) nor1mix::dnorMix(x, mix), ends = c(-8, 8)
    )
  })
}

# Shapes that played no part in designing "auto".
other_shapes <- function() {
  shape <- function(name, ends, ...) {
    list(
      draw = function(n) match.fun(paste0("r", name))(n, ...),
      density = function(x) match.fun(paste0("d", name))(x, ...), ends = ends
    )
  }
  list(
    shape("gamma", c(-4, 28), 3), shape("lnorm", c(-4, 36), 0, 0.7),
    shape("t", c(-40, 40), 4), shape("logis", c(-20, 20)),
    shape("beta", c(-1, 2), 2, 5), shape("weibull", c(-2, 8), 1.5),
    shape("exp", c(-3, 17)), shape("unif", c(-1, 2))
  )
}

study_accuracy <- function() {
  ours <- function(method) function(x) select_bandwidth(x, method)$bw
  selectors <- list(
    auto = ours("auto"), isj = ours("isj"), lscv = ours("lscv"),
    bw.SJ = stats::bw.SJ, dpik = KernSmooth::dpik, bw.nrd0 = stats::bw.nrd0
  )
  sets <- list(`Marron-Wand` = marron_wand(), other = other_shapes())
  cat(
    "Relative error: geometric mean over densities (worst density)\n",
    "On Marron-Wand, auto must stay within 1.23 (1.7) and 1.15 (1.5)\n",
    sep = ""
  )
  for (set in names(sets)) {
    print_table(lapply(c(200, 2000), function(n) {
      set.seed(n)
      errors <- sapply(sets[[set]], relative_errors, selectors, n)
      cells <- sprintf(
        "%.2f (%.2f)", exp(rowMeans(log(errors))), apply(errors, 1, max)
      )
      data.frame(set, n, as.list(stats::setNames(cells, names(selectors))))
    }))
  }
}
