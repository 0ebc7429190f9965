# Reaches each threaded loop with several blocks, for tools/sanitize.sh.

library(sandpile)
options(sandpile.threads = 4)
set.seed(1)
x <- rcauchy(1.2e6)
some <- rbeta(1e5, 2, 3)
two <- cbind(some, rnorm(1e5))
three <- cbind(two, rexp(1e5))[1:3000, ]
key <- rep_len(1:500, 1e5)
results <- list(
  ddens(x[1:1e5], fit_kde(x), log = TRUE),
  fit_kde(x, 0.1, "epanechnikov", n = 64, weights = abs(x)),
  sample_summary(x), box_summary(x), fit_ecdf(x), fit_histogram(x),
  fit_histogram(some, "cv"),
  select_bandwidth(some, "mlcv", weights = 1 - some), fit_kde(round(some, 1)),
  select_bandwidth(some[1:2e4], "lscv", "triangular"),
  fit_kde(some, bounds = 0:1, boundary = "beta"),
  outlier_scores(fit_kde(two), two[1:5000, ]),
  outlier_scores(fit_kde(three), three), fit_mixture(two, 2, starts = 1),
  find_modes(fit_kde(three[1:100, ], "normal", "biweight")),
  qdens(some[1:2000], fit_mixture(some[1:500], 2, starts = 1)),
  sketch_sample(rep(x, 2), 1000), sketch_sample(two),
  density_band(fit_density(x), at = some), density_band(fit_kde(x), at = some),
  fit_kde(some, by = key), sample_summary(some, by = key),
  box_summary(x, by = x > 0), overview(data.frame(x, round(x))),
  scan_modes(some), test_modes(some), ddens(some, fit_kde(some), deriv = 1),
  fit_kde(some, "lscv", period = 0.3), fit_mixture(some, 1:3),
  select_bandwidth(some, "holdout", "epanechnikov"),
  select_bandwidth(two[1:2e4, ], "mlcv"), ddens(two, fit_kde(two)),
  fit_classifier(three, factor(key[1:3000] %% 3))
)
cat(length(results), "calls ran with no data race.\n")
