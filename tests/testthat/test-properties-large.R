# The paths that only many rows reach, against the formulas, on awkward data.

one_of <- function(...) ...elt(sample.int(...length(), 1))

large_sample <- function() {
  n <- sample(3e4:1.5e5, 1)
  x <- one_of(rnorm, rexp, rcauchy, runif, function(n) rlnorm(n, 0, 3))(n)
  x <- one_of(x, x, round(8 * x) / 8, round(x, 3), pmax(x, 0), x + 1.7e9)
  # Orders that would mislead a probe.
  x <- one_of(x, x, sort(x), rev(sort(x)), x + 100 * (seq_len(n) %% 64 == 1))
  x <- one_of(x, x, x, x * 2^-300, x * 2^300, as.integer(rank(x) %/% 7))
  x <- one_of(x, x, replace(x, sample.int(n, 30), NA), c(x, 1e3 * max(x)))
  c(list(x = x), one_of(
    list(), list(), list(weights = rexp(length(x))^4),
    list(weights = rpois(length(x), 1), weight_type = "frequency")
  ))
}

# Gives `check` the data, and their usable values and weights, on any engine.
expect_on_large_data <- function(name, check) {
  expect_on_awkward_data(name, function(data) {
    w <- data$weights %||% rep(1, length(data$x))
    usable <- !is.na(data$x) & w > 0
    engine <- list(
      sandpile.simd = sample(available_simd(), 1),
      sandpile.threads = sample.int(2, 1)
    )
    with_options(engine, check(data, as.double(data$x[usable]), w[usable]))
  }, large_sample)
}

test_that("counts, ranks and quantiles are exact", {
  expect_on_large_data("order", function(data, x, w) {
    at <- c(range(x), sample(x, 5))
    below <- vapply(at, function(t) sum(w[x <= t]), 0) / sum(w)
    edges <- seq(min(x), max(x), length.out = sample(2:300, 1))
    # A value within rounding of an edge is on it.
    fuzz <- 4 * .Machine$double.eps * pmax(abs(edges), abs(edges[1]))
    bins <- pmax(findInterval(x, edges + fuzz, left.open = TRUE), 1)
    weights <- tapply(w, factor(bins, seq_along(edges[-1])), sum, default = 0)
    counts <- attempt(fit_histogram, c(data, list(breaks = edges)))$counts
    probs <- c(0, runif(4), 1)
    whole <- all(w == floor(w))
    list(
      ecdf = all.equal(pdens(at, attempt(fit_ecdf, data)), below, 1e-11),
      bins = max(abs(counts / sum(counts) - weights / sum(w))) < 1e-11,
      quantiles = !whole || identical(
        as.double(attempt(sample_quantile, c(data, list(probs, type = 1)))),
        quantile(rep(x, w), probs, type = 1, names = FALSE)
      )
    )
  })
})

test_that("any kernel keeps its promise at few points, many, and on a grid", {
  expect_on_large_data("kernels", function(data, x, w) {
    kernel <- one_of("gaussian", sample(kernel_names, 1), "epanechnikov")
    h <- diff(quantile(x, c(0.1, 0.9), names = FALSE)) * 10^runif(1, -2.5, 0)
    h <- one_of(h, 2^round(log2(h)))
    fit <- attempt(fit_kde, c(data, list(h = h, kernel = kernel, n = 257)))
    at <- c(qdens(0.3, fit), sample(x, 2) + h * c(1, rnorm(1)), fit$x[2:3])
    exact <- plain_density(at, x, h, kernel, w)
    near <- function(found, exact, peak) max(abs(found - exact)) < 1e-9 * peak
    peak <- max(exact, fit$y)
    many <- c(at, x)
    list(
      grid = near(fit$y[2:3], exact[4:5], peak),
      singly = near(vapply(at, ddens, 0, fit), exact, peak),
      together = near(ddens(at, fit), exact, peak),
      many = near(ddens(many, fit)[1:5], exact, peak),
      cdf = near(pdens(at, fit), plain_cdf(at, x, h, kernel, w), 1)
    )
  })
})
