# Set SANDPILE_TRIALS to look harder.
trials <- seq_len(as.integer(Sys.getenv("SANDPILE_TRIALS", 8)))

# Awkward samples, drawn at random: each is a list of arguments for a fit.
generated_sample <- function() {
  pick <- function(...) list(...)[[sample.int(...length(), 1)]]
  n <- pick(0, 1, 2, 3, 5, 12, 40, 40, 150, 150)
  x <- pick(
    rnorm, rexp, rcauchy, runif, two_humps, function(n) rlnorm(n, 0, 3)
  )(n)
  x <- pick(x, x, round(x), round(x, 1), pmax(x, 0), 0 * x, rep_len(x[1:3], n))
  x <- pick(x, x, x, c(x, 1e6), c(-1e12, x), c(x, NA), c(x, Inf))
  x <- pick(x, x, x, x * 1e-100, x * 1e100, x + 1.7e9, -x)
  n <- length(x)
  c(list(x = x), pick(
    list(), list(), list(weights = runif(n)),
    list(weights = 10^runif(n, -30, 30)),
    list(weights = rpois(n, 1), weight_type = "frequency"),
    list(weights = round(10^runif(n, 0, 12)), weight_type = "frequency")
  ))
}

# The result, or `NULL` for an error with one of the `excuses` as its cause. Any
# other error, and any warning from outside the package, reaches the test.
attempt <- function(f, data, excuses = character()) {
  tryCatch(
    suppressWarnings(do.call(f, data), classes = "sandpile_warning"),
    sandpile_error = function(error) {
      if (!inherits(error, paste0("sandpile_error_", excuses))) stop(error)
    }
  )
}

# The causes for which the estimator called `name` may refuse these very data.
excuses_for <- function(name, data) {
  x <- as.matrix(data$x)
  weights <- data$weights %||% rep(1, nrow(x))
  usable <- rowSums(!is.finite(x)) == 0 & weights > 0
  x <- x[usable, , drop = FALSE]
  weights <- weights[usable]
  if (nrow(x) == 0) {
    return("empty")
  }
  needs_spread <- !grepl("^(breaks .*|ecdf|pmf|polygon|ash|histogram)$", name)
  beyond_domain <- c(
    `transform log` = min(x) <= 0, `transform log1p` = min(x) <= -1,
    `transform sqrt` = min(x) < 0
  )
  many <- function(column) length(unique(column)) > 100
  c(
    if (needs_spread) lacks_of_spread(x, weights, is.null(data$weight_type)),
    if (isTRUE(beyond_domain[name])) "bounds",
    if (name == "breaks log" && min(x) <= 0) "argument",
    if (grepl("^beta", name) && is_huddled(x, weights)) "limit",
    if (name == "sketch" && many(x)) "sketch"
  )
}

# Does most of the weight lie closer together than a beta kernel can resolve?
is_huddled <- function(x, weights) {
  quartiles <- sample_quantile(drop(x), c(0.25, 0.75), weights = weights)
  diff(quartiles) < 1e-5 * diff(range(x))
}

lacks_of_spread <- function(x, weights, sampled) {
  # Lighter rows vanish in a sum with the heaviest.
  felt <- weights > .Machine$double.eps * max(weights)
  is_flat <- function(column) {
    diff(range(column)) <= 4 * .Machine$double.eps * max(abs(column))
  }
  if (sum(if (sampled) rep(1, nrow(x)) else weights) == 1) {
    "too_few"
  } else if (any(apply(x, 2, is_flat))) {
    c("constant", if (sum(felt) == 1) "too_few")
  } else if (any(apply(x[felt, , drop = FALSE], 2, is_flat))) {
    # All the spread comes from rows that weigh next to nothing.
    c("too_few", "constant", "singular", "limit")
  } else if (ncol(x) > 1) {
    scaled <- scale(x, x[which.max(weights), ], apply(abs(x), 2, max))
    shape <- cov.wt(scaled, weights, cor = TRUE, method = "ML")$cor
    if (min(eigen(shape)$values) < 1e-9) "singular"
  }
}

with_argument <- function(f, ...) {
  arguments <- list(...)
  function(x, ...) do.call(f, c(list(x), arguments, list(...)))
}

bounded_by_range <- function(boundary) {
  function(x, weights = NULL, ...) {
    there <- is.finite(x) & (weights %||% 1) > 0
    ends <- range(x[there], if (!any(there)) 0)
    margins <- c(-0.01, if (boundary == "gamma") Inf else 0.01)
    ends <- ends + margins * max(diff(ends), 1e-9 * abs(ends), 1e-300)
    fit_kde(x, bounds = ends, boundary = boundary, weights = weights, ...)
  }
}

# Every estimator in one dimension, with each of its methods.
all_estimators <- function() {
  each <- function(f, argument, values) {
    made <- lapply(values, function(value) {
      do.call(with_argument, c(f, stats::setNames(list(value), argument)))
    })
    stats::setNames(made, paste(argument, values))
  }
  c(
    each(fit_kde, "bw", the$bandwidth_methods),
    each(fit_kde, "kernel", kernel_names[-1]),
    each(fit_histogram, "breaks", names(the$bin_rules)),
    each(fit_kde, "transform", c("log", "log1p", "sqrt", "asinh")),
    Map(bounded_by_range, boundary_methods()),
    list(
      ecdf = fit_ecdf, pmf = fit_pmf, polygon = fit_polygon, ash = fit_ash,
      normal = fit_normal, density = fit_density,
      mixture = with_argument(fit_mixture, 1:2, starts = 2),
      sketch = function(x, ...) fit_kde(sketch_sample(x, 100, ...))
    )
  )
}

# These two scales bend at 1, whatever the data's units.
follows_units <- function(name) !grepl("log1p|asinh", name)

# Round edges follow only a power of ten, and a shift by whole bins.
has_round_edges <- function(name) {
  name %in% c("breaks auto", "polygon", "ash", "histogram")
}

# The names of the properties of a distribution that `fit` lacks.
broken_properties <- function(fit) {
  p <- c(0.01, 0.2, 0.5, 0.9)
  q <- qdens(p, fit)
  at <- sort(c(q, fit$range))
  cdf <- pdens(at, fit)
  # A quantile is right if the CDF passes p within a few doubles of it.
  slack <- ifelse(is.finite(q), 4 * .Machine$double.eps * abs(q), 0) + 1e-305
  if (!is.null(fit[["transformed"]])) {
    # Its doubles are those of the scale on which it was smoothed.
    s <- to_smoothing_scale(fit, q)
    beside <- from_smoothing_scale(fit, s * (1 + 4 * .Machine$double.eps))
    slack <- pmax(slack, ifelse(is.finite(beside), abs(beside - q), 0))
  }
  density <- if (!inherits(fit, "sandpile_ecdf")) ddens(at, fit)
  drawn <- inherits(fit, "sandpile_kde") && !"grid" %in% names(fit$notes)
  reloaded <- unserialize(serialize(fit, NULL))
  holds <- list(
    total = all.equal(pdens(Inf, fit), 1),
    area = !drawn || abs(area_under(fit$x, fit$y) - 1) <= 0.01,
    positive = all(density >= 0 & density < Inf),
    monotone = all(diff(cdf) >= -1e-9 & cdf[-1] <= 1) && !is.unsorted(q),
    inverse = all(
      pdens(q + slack, fit) >= p - 1e-6 &
        (q == -Inf | q == Inf | pdens(q - slack, fit) <= p + 1e-6)
    ),
    saved = identical(pdens(at, reloaded), cdf),
    threads = identical(
      with_options(list(sandpile.threads = 1), pdens(at, fit)), cdf
    ),
    draws = !anyNA(rdens(3, fit)),
    printed = !any(
      grepl("NaN", setdiff(capture.output(print(fit)), fit$notes)[1:4])
    )
  )
  names(holds)[!vapply(holds, isTRUE, NA)]
}

broken_joint_properties <- function(fit) {
  draws <- rdens(5, fit)
  logs <- ddens(draws, fit, log = TRUE)
  holds <- list(
    draws = all(is.finite(draws)), density = !anyNA(logs) && all(logs < Inf),
    grid = is.null(fit[["z"]]) || all(fit$z >= 0),
    saved = identical(
      ddens(draws, unserialize(serialize(fit, NULL)), log = TRUE), logs
    ),
    marginal = !length(broken_properties(suppressWarnings(marginal(fit, 1)))),
    printed = length(capture.output(summary(fit))) > 5
  )
  names(holds)[!vapply(holds, isTRUE, NA)]
}

joint_estimators <- function() {
  methods <- the$matrix_methods
  c(
    Map(function(method) with_argument(fit_kde, method, n = 9), methods),
    list(
      product = with_argument(fit_kde, kernel = "biweight", n = 9),
      histogram = fit_histogram, gaussian = fit_normal,
      mixture = with_argument(fit_mixture, 1:2, starts = 2)
    )
  )
}

generated_table <- function() {
  data <- generated_sample()
  n <- length(data$x)
  data$x <- cbind(
    data$x, rep_len(c(generated_sample()$x, 1), n), if (runif(1) < 0.3) rnorm(n)
  )
  data
}

# Calls `check(data)` on each trial's awkward data. It gives a named list of
# what must hold, or `NULL` where the data were rightly refused.
expect_on_awkward_data <- function(name, check, generate = generated_sample) {
  failures <- lapply(trials, function(trial) {
    set.seed(1000 * trial + sum(utf8ToInt(name)))
    data <- generate()
    holds <- tryCatch(
      suppressWarnings(check(data), classes = "sandpile_warning"),
      error = function(error) rlang::set_names(FALSE, conditionMessage(error))
    )
    sprintf("trial %d: %s", trial, names(holds)[!vapply(holds, isTRUE, NA)])
  })
  expect_equal(unlist(failures), character(), label = name)
}

# The same arguments, for these rows alone.
some_rows <- function(data, rows) {
  data$x <- data$x[rows]
  data$weights <- data$weights[rows]
  data
}

is_shown <- function(object) {
  length(capture.output(print(object))) > 0 &&
    length(drawing(plot(object))$calls) > 3
}
