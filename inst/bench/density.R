# fit_density()'s error and false modes, beside other estimators'.

# Each takes a sample, and gives the estimated density as a function.
density_methods <- list(
  fit_density = function(x) estimate_as_function(fit_density(x)),
  fit_kde = function(x) estimate_as_function(fit_kde(x)),
  logspline = function(x) {
    fit <- logspline::logspline(x)
    function(t) logspline::dlogspline(t, fit)
  },
  ks = function(x) {
    h <- ks::hpi(x)
    estimate_as_function(fit_kde(x, bw = h))
  },
  mclust = function(x) {
    # It finds its own functions by name, so it has to be attached.
    suppressPackageStartupMessages(library(mclust))
    fit <- mclust::densityMclust(
      x,
      modelNames = "V", plot = FALSE, verbose = FALSE
    )
    function(t) stats::predict(fit, t)
  }
)

estimate_as_function <- function(fit) function(t) ddens(t, fit)

#' A matrix of each method's density at the points `at`; `NA` if it fails
densities_at <- function(x, at, methods) {
  vapply(methods, function(method) {
    utils::capture.output(
      y <- tryCatch(suppressWarnings(method(x)(at)), error = function(e) NA)
    )
    rep_len(y, length(at))
  }, at)
}

#' Each method's mean squared error over that of the best fixed bandwidths
#' @param truth An element of `marron_wand()`.
squared_errors <- function(truth, methods, n, reps) {
  at <- seq(-4.5, 4.5, length.out = 2048)
  errors <- replicate(reps, {
    x <- truth$draw(n)
    misses <- densities_at(x, at, methods) - truth$density(at)
    c(
      least_error(squared_error(x, truth$density, truth$ends)),
      colSums(misses^2) * (at[2] - at[1])
    )
  })
  rowMeans(errors, na.rm = TRUE)[-1] / mean(errors[1, ])
}

# Unimodal shapes, each as a quantile function.
awkward_shapes <- list(
  lognormal = stats::qlnorm,
  wide_lognormal = function(p) stats::qlnorm(p, 0, 2),
  gamma_half = function(p) stats::qgamma(p, 0.5), exponential = stats::qexp,
  gamma_3 = function(p) stats::qgamma(p, 3),
  pareto = function(p) (1 - p)^(-1 / 1.5), t_3 = function(p) stats::qt(p, 3),
  cauchy = stats::qcauchy, uniform = stats::qunif,
  beta_2_5 = function(p) stats::qbeta(p, 2, 5),
  # These played no part in the design or its tuning.
  frechet = function(p) (-log(p))^(-1 / 2), gumbel = function(p) -log(-log(p)),
  log_logistic = function(p) (p / (1 - p))^(1 / 3),
  half_cauchy = function(p) tan(pi * p / 2), log_uniform = function(p) 1000^p,
  cut_normal = function(p) stats::qnorm(0.2 + 0.75 * p)
)

#' Each method's mean absolute error, and its mean number of false modes
#' @param quantile An element of `awkward_shapes`.
absolute_errors <- function(quantile, methods, n, reps) {
  p <- stats::plogis(seq(-11, 11, length.out = 2001))
  edges <- quantile(p)
  at <- edges[-1] - diff(edges) / 2
  found <- replicate(reps, {
    y <- densities_at(quantile(stats::runif(n)), at, methods)
    # Both have area 1, so the error is twice the shortfall.
    rbind(
      error = 2 * colSums(pmax(diff(p) - y * diff(edges), 0)),
      false_modes = apply(y, 2, count_peaks) - 1
    )
  })
  apply(found, 1:2, mean, na.rm = TRUE)
}

count_peaks <- function(y) {
  heights <- rle(signif(c(0, y, 0), 6))$values
  sum(diff(sign(diff(heights))) < 0)
}

#' @param reps A whole number: the samples from each density.
#' @param methods A list like `density_methods`, with `fit_kde` among them.
study_density <- function(reps = 10, methods = density_methods) {
  geometric_mean <- function(errors) exp(rowMeans(log(errors)))
  cat(
    "Marron-Wand: squared error over the best bandwidth's (worst density);\n",
    "fit_density() must stay within 0.92 (1.7) and 0.58 (1.4).\n",
    "Other shapes: absolute error, that over fit_kde()'s, and false modes.\n",
    sep = ""
  )
  for (n in c(200, 2000)) {
    set.seed(n)
    squared <- sapply(marron_wand(), squared_errors, methods, n, reps)
    other <- sapply(
      awkward_shapes, absolute_errors, methods, n, reps,
      simplify = "array"
    )
    absolute <- geometric_mean(other["error", , ])
    print_table(list(data.frame(
      n,
      method = names(methods), squared = geometric_mean(squared),
      worst = apply(squared, 1, max), absolute,
      over_kde = absolute / absolute[["fit_kde"]],
      false_modes = rowMeans(other["false_modes", , ])
    )))
  }
}
