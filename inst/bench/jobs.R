# Each job has the peer's `package`, a function that makes the `data`, `ours`
# and `peer` as functions of the data, and a function that gives both `errors`.

epanechnikov <- function(u) 0.75 * pmax(1 - u^2, 0)

ten_million <- function() mixture(1e7)

dpik_then_bkde <- function(x) {
  bw <- KernSmooth::dpik(x)
  c(KernSmooth::bkde(x, bandwidth = bw, gridsize = 512), bw = bw)
}

# Each side is held to the formula at the bandwidth that it chose.
errors_at_own_bw <- function(x, ours, peer) {
  c(curve_error(ours, x, ours$bw), curve_error(peer, x, peer$bw))
}

in_groups <- function(n, groups) {
  list(x = mixture(n), g = sample(rep_len(seq_len(groups), n)))
}

hundred_bins <- seq(-6.5, 6.5, length.out = 101)

five_probs <- c(0.1, 0.25, 0.5, 0.75, 0.9)

#' Each side's largest distance from the `exact` numbers
distances <- function(exact, ...) {
  lapply(list(...), function(found) max(abs(found - exact)))
}

# The quadratic definitions are out of reach at these sizes; the tests hold
# the selectors to them on smaller samples.
no_errors <- function(...) c(NA, NA)

unit_grid <- seq(0, 1, length.out = 512)

modified_beta <- function(t, x, b) {
  shape <- function(t) {
    if (t >= 2 * b) {
      return(t / b)
    }
    2 * b^2 + 2.5 - sqrt(4 * b^4 + 6 * b^2 + 2.25 - t^2 - t / b)
  }
  raw <- Vectorize(function(t) mean(stats::dbeta(x, shape(t), shape(1 - t))))
  raw(t) / stats::integrate(raw, 0, 1, rel.tol = 1e-10)$value
}

# Twenty columns: continuous, skewed, rounded, counted, dated and text.
mixed_table <- function(n = 1e6) {
  draw <- function(values) sample(values, n, replace = TRUE)
  data.frame(
    normal = stats::rnorm(n), skewed = stats::rlnorm(n), flat = stats::runif(n),
    heavy = stats::rcauchy(n), humps = mixture(n),
    price = round(stats::rlnorm(n, 3), 2), rounded = round(stats::rnorm(n), 1),
    count = stats::rpois(n, 3), age = draw(18:90), id = sample(n),
    zeros = draw(0:1) * stats::rexp(n),
    coded = replace(stats::rnorm(n, 50, 10), 1:1000, -999),
    gappy = replace(stats::rgamma(n, 2), seq_len(n / 10), NA),
    day = as.Date("2000-01-01") + draw(5000),
    time = .POSIXct(1.7e9 + stats::runif(n, 0, 3e7), "UTC"),
    flag = draw(c(FALSE, TRUE)), letter = factor(draw(letters)),
    state = draw(datasets::state.name), key = sprintf("id%07d", sample(n)),
    digits = draw(sprintf("%d", 1:5000))
  )
}

jobs <- list(
  gaussian = list(
    package = "KernSmooth", data = ten_million,
    ours = function(x) fit_kde(x, bw = 0.05, n = 512),
    peer = function(x) KernSmooth::bkde(x, bandwidth = 0.05, gridsize = 512),
    errors = function(x, ...) lapply(list(...), curve_error, x, 0.05)
  ),
  epanechnikov = list(
    package = "KernSmooth", data = ten_million,
    ours = function(x) fit_kde(x, h = 0.1, kernel = "epanechnikov", n = 512),
    peer = function(x) {
      KernSmooth::bkde(x, "epanech", bandwidth = 0.1, gridsize = 512)
    },
    errors = function(x, ...) {
      lapply(list(...), curve_error, x, 0.1, epanechnikov)
    }
  ),
  dpi = list(
    package = "KernSmooth", data = ten_million,
    ours = function(x) fit_kde(x, bw = "dpi"),
    peer = dpik_then_bkde, errors = errors_at_own_bw
  ),
  default = list(
    package = "stats", data = ten_million,
    ours = function(x) fit_kde(x),
    peer = function(x) stats::density(x), errors = errors_at_own_bw
  ),
  adaptive = list(
    package = "stats", data = ten_million,
    ours = function(x) fit_density(x),
    peer = function(x) stats::density(x), errors = no_errors
  ),
  logspline = list(
    package = "logspline", data = function() mixture(2000),
    ours = function(x) fit_density(x),
    peer = function(x) logspline::logspline(x), errors = no_errors
  ),
  faithful = list(
    package = "stats", data = function() datasets::faithful$eruptions,
    ours = function(x) fit_kde(x),
    peer = function(x) stats::density(x, bw = "SJ"), errors = errors_at_own_bw
  ),
  ddens = list(
    package = "FKSUM", data = function() mixture(1e6),
    ours = function(x) ddens(x, fit_kde(x, bw = 0.05)),
    # FKSUM has no Gaussian. Its default kernel has sd 2, so h is half of bw.
    peer = function(x) {
      FKSUM::fk_sum(x, rep(1 / (0.025 * length(x)), length(x)), 0.025)
    },
    errors = function(x, ours, peer) {
      c(
        curve_error(list(x = x, y = ours), x, 0.05),
        curve_error(list(x = x, y = peer), x, 0.025, function(u) {
          (1 + abs(u)) * exp(-abs(u)) / 4
        })
      )
    }
  ),
  lscv = list(
    package = "stats", data = ten_million,
    ours = function(x) select_bandwidth(x, "lscv")$bw,
    peer = function(x) stats::bw.ucv(x), errors = no_errors
  ),
  mlcv = list(
    package = "FKSUM", data = function() mixture(1e5),
    ours = function(x) select_bandwidth(x, "mlcv")$bw,
    peer = function(x) FKSUM::fk_density(x, h = "mlcv")$h, errors = no_errors
  ),
  beta = list(
    package = "evmix", data = function() stats::rbeta(2000, 2, 5),
    ours = function(x) {
      fit_kde(x, h = 0.05, bounds = 0:1, boundary = "beta_modified", n = 512)$y
    },
    peer = function(x) {
      evmix::dbckden(unit_grid, x, lambda = 0.05, bcmethod = "beta2", xmax = 1)
    },
    errors = function(x, ...) {
      exact <- modified_beta(unit_grid, x, 0.05)
      lapply(distances(exact, ...), `/`, max(exact))
    }
  ),
  histogram = list(
    package = "graphics", data = ten_million,
    ours = function(x) fit_histogram(x, hundred_bins)$counts,
    peer = function(x) graphics::hist(x, hundred_bins, plot = FALSE)$counts,
    errors = function(x, ...) {
      bins <- findInterval(x, hundred_bins, left.open = TRUE)
      distances(tabulate(bins, 100), ...)
    }
  ),
  quantiles = list(
    package = "collapse", data = ten_million,
    ours = function(x) sample_quantile(x, five_probs, type = 7),
    peer = function(x) collapse::fquantile(x, five_probs),
    errors = function(x, ...) distances(stats::quantile(x, five_probs), ...)
  ),
  box = list(
    package = "grDevices", data = ten_million,
    ours = function(x) box_summary(x, type = "hinges")$stats,
    peer = function(x) grDevices::boxplot.stats(x)$stats,
    errors = function(x, ours, peer) distances(peer, ours, peer)
  ),
  grouped_summary = list(
    package = "data.table", data = function() in_groups(1e6, 1e4),
    ours = function(d) sample_summary(d$x, by = d$g, type = 7)$q1,
    peer = function(d) {
      rows <- data.table::as.data.table(d)
      each <- quote(as.list(c(mean(x), sd(x), quantile(x, names = FALSE))))
      eval(bquote(rows[, .(each), keyby = "g"]))$V4
    },
    errors = function(d, ours, peer) distances(peer, ours, peer)
  ),
  grouped_box = list(
    package = "grDevices", data = function() in_groups(1e6, 1e4),
    ours = function(d) box_summary(d$x, by = d$g, type = "hinges")$stats,
    peer = function(d) {
      boxes <- tapply(d$x, d$g, grDevices::boxplot.stats)
      vapply(boxes, `[[`, numeric(5), "stats")
    },
    errors = function(d, ours, peer) distances(peer, ours, peer)
  ),
  grouped_kde = list(
    package = "stats", data = function() in_groups(1e5, 1000),
    ours = function(d) fit_kde(d$x, by = d$g)[[1]],
    peer = function(d) tapply(d$x, d$g, stats::density)[[1]],
    errors = function(d, ...) errors_at_own_bw(d$x[d$g == 1], ...)
  ),
  overview = list(
    package = "base", data = mixed_table,
    ours = function(x) overview(x)$n_distinct,
    # Base R's summary and count of distinct values, with no shapes or notes.
    peer = function(x) {
      summary(x)
      vapply(x, function(column) sum(!is.na(unique(column))), 0)
    },
    errors = function(x, ours, peer) distances(peer, ours, peer)
  ),
  ecdf = list(
    package = "stats", data = ten_million,
    ours = function(x) pdens(1, fit_ecdf(x)),
    peer = function(x) stats::ecdf(x)(1),
    errors = function(x, ...) distances(sum(x <= 1) / length(x), ...)
  )
)
