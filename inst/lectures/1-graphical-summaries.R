# Lecture 1: graphical summaries

library(sandpile)
set.seed(1)
eruptions <- faithful$eruptions

# The ECDF ---------------------------------------------------------------------

# At each point it gives the share of the data at or below that point. Its
# complement gives the share above.
steps <- fit_ecdf(eruptions)
par(mfrow = c(1, 2))
plot(steps)
plot(steps, complementary = TRUE)

# It is a distribution in its own right, whose expectation is the sample mean.
expected_value(steps)
mean(eruptions)

# With more data it closes in on the truth everywhere at once.
par(mfrow = c(1, 3))
for (n in c(20, 200, 2000)) {
  plot(fit_ecdf(rnorm(n)), truth = pnorm, main = paste("n =", n))
}

# Bar plots --------------------------------------------------------------------

# Counting each value works when values repeat. Continuous ones never do, so
# every bar has the same height and the shape is lost.
par(mfrow = c(1, 2))
plot(fit_pmf(rpois(200, 4)), truth = function(k) dpois(k, 4), main = "Counts")
plot(fit_pmf(rnorm(50)), main = "Measurements")

# Histograms -------------------------------------------------------------------

# So count in bins, and scale the area to 1. The width decides what we see.
plot(panels = TRUE, compare_fits(
  "Too narrow" = fit_histogram(eruptions, width = 0.03),
  "About right" = fit_histogram(eruptions, width = 0.25),
  "Too wide" = fit_histogram(eruptions, width = 1.8)
))

# Four rules for the width. R's hist() then moves the edges to round numbers,
# which can change the number of bins a good deal.
par(mfcol = c(2, 4))
for (rule in c("scott", "fd", "sqrt", "sturges")) {
  print(select_bins(eruptions, rule))
  plot(fit_histogram(eruptions, rule), main = rule)
  plot(fit_histogram(eruptions, rule, pretty = TRUE), main = "rounded")
}

# A power law needs bins that grow. On log-log axes it is a straight line.
sizes <- 1 / runif(5000)
par(mfrow = c(1, 2))
plot(fit_histogram(sizes, bins = 30), main = "Equal bins")
plot(fit_histogram(sizes, "log"), log = "xy", truth = function(x) x^-2)

# Kernels ----------------------------------------------------------------------

# A histogram drops a brick into a fixed slot for each value. Instead, pour a
# small pile of sand exactly where the value lies. The pile's shape is a kernel.
plot_kernels()

par(mfrow = c(2, 2))
pile <- function(x, h, main) {
  fit <- fit_kde(x, h = h)
  plot(
    fit, "bumps",
    rug = TRUE, xlim = c(-3, 5), ylim = c(0, 0.8), main = main,
    xlab = "x"
  )
}
pile(0, 1, "A kernel")
pile(0, 0.5, "Scaled")
pile(2, 0.5, "Shifted")
pile(c(-1, 0, 0.4, 2, 3), 0.5, "Summed")

# From one sample to the next, the sand moves less than the bricks do.
repeated <- simulate_risk(c("histogram", "kde"), dnorm, rnorm, 200, reps = 40)
repeated
plot(repeated, "spread")

# The kernel matters little, and the bandwidth a lot.
par(mfrow = c(1, 2))
plot(compare_fits(
  gaussian = fit_kde(eruptions, 0.2),
  epanechnikov = fit_kde(eruptions, 0.2, "epanechnikov"),
  triangular = fit_kde(eruptions, 0.2, "triangular")
))
plot(compare_fits(
  reference = fit_kde(eruptions, "normal"),
  "plug-in" = fit_kde(eruptions, "dpi"),
  "cross-validation" = fit_kde(eruptions, "lscv")
))

# Where the support ends -------------------------------------------------------

# These values lie between 0 and 1, but sand spills over the edge.
shares <- rbeta(300, 1, 3)
plain <- fit_kde(shares, 0.06)
pdens(0, plain)

within <- function(boundary) {
  fit_kde(shares, 0.06, bounds = 0:1, boundary = boundary)
}
methods <- c("truncate", "renormalize", "linear", "beta_modified", "reflect")
corrected <- compare_fits(c(list(plain = plain), Map(within, methods)))
plot(corrected, panels = TRUE, truth = function(x) dbeta(x, 1, 3))
par(mfrow = c(1, 1))
