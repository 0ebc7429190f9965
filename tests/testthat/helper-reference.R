# The definitions, written plainly and slowly, to hold the fast code against.

compact <- function(shape) function(u) ifelse(abs(u) < 1, shape(u), 0)

plain_kernels <- list(
  gaussian = dnorm,
  exponential = function(u) exp(-abs(u)) / 2,
  rectangular = compact(function(u) 1 / 2),
  triangular = compact(function(u) 1 - abs(u)),
  epanechnikov = compact(function(u) 3 / 4 * (1 - u^2)),
  biweight = compact(function(u) 15 / 16 * (1 - u^2)^2),
  triweight = compact(function(u) 35 / 32 * (1 - u^2)^3),
  tricube = compact(function(u) 70 / 81 * (1 - abs(u)^3)^3),
  cosine = compact(function(u) (1 + cos(pi * u)) / 2),
  optcosine = compact(function(u) pi / 4 * cos(pi * u / 2))
)

from_centre <- function(area) function(u) 0.5 + sign(u) * area(pmin(abs(u), 1))

plain_kernel_cdfs <- list(
  gaussian = pnorm,
  exponential = function(u) ifelse(u < 0, exp(u) / 2, 1 - exp(-u) / 2),
  rectangular = from_centre(function(u) u / 2),
  triangular = from_centre(function(u) u - u^2 / 2),
  epanechnikov = from_centre(function(u) 3 / 4 * (u - u^3 / 3)),
  biweight = from_centre(function(u) 15 / 16 * (u - 2 * u^3 / 3 + u^5 / 5)),
  triweight = from_centre(function(u) {
    35 / 32 * (u - u^3 + 3 * u^5 / 5 - u^7 / 7)
  }),
  tricube = from_centre(function(u) {
    70 / 81 * (u - 3 * u^4 / 4 + 3 * u^7 / 7 - u^10 / 10)
  }),
  cosine = from_centre(function(u) (u + sin(pi * u) / pi) / 2),
  optcosine = from_centre(function(u) sin(pi * u / 2) / 2)
)

kernel_names <- names(plain_kernels)

shares <- function(x, w = NULL) {
  if (is.null(w)) rep(1 / length(x), length(x)) else w / sum(w)
}

plain_mean <- function(t, x, h, fun, w = NULL) {
  p <- shares(x, w)
  if (length(x) < 50) {
    return(colSums(p * fun(outer(x, t, function(x, t) t - x) / h)))
  }
  vapply(t, function(at) sum(p * fun((at - x) / h)), 0)
}

plain_density <- function(t, x, h, kernel = "gaussian", w = NULL) {
  plain_mean(t, x, h, plain_kernels[[kernel]], w) / h
}

plain_cdf <- function(t, x, h, kernel = "gaussian", w = NULL) {
  plain_mean(t, x, h, plain_kernel_cdfs[[kernel]], w)
}

plain_log_density <- function(t, x, h, kernel = "gaussian", w = NULL) {
  log_kernel <- switch(kernel,
    gaussian = function(u) dnorm(u, log = TRUE),
    exponential = function(u) -abs(u) - log(2)
  )
  vapply(t, function(at) {
    terms <- log(shares(x, w)) + log_kernel((at - x) / h)
    max(terms) + log(sum(exp(terms - max(terms)))) - log(h)
  }, 0)
}

plain_normal_derivative <- function(z, order) {
  previous <- 0
  hermite <- 1
  for (k in seq_len(order)) {
    following <- z * hermite - (k - 1) * previous
    previous <- hermite
    hermite <- following
  }
  (-1)^order * hermite * dnorm(z)
}

plain_psi <- function(x, order, g, w = NULL) {
  p <- shares(x, w)
  terms <- plain_normal_derivative(outer(x, x, "-") / g, order)
  sum(outer(p, p) * terms) / g^(order + 1)
}

plain_size <- function(x, w = NULL) 1 / sum(shares(x, w)^2)

plain_sd <- function(x, w = NULL) {
  p <- shares(x, w)
  sqrt(sum(p * (x - sum(p * x))^2) / (1 - sum(p^2)))
}

# Type 7 with sampling weights: the inverse ECDF, averaged over a window 1 / n
# wide.
plain_quantile <- function(x, prob, w = NULL) {
  n <- plain_size(x, w)
  ends <- cumsum(shares(x, w)[order(x)])
  window <- (prob * (n - 1) + 0:1) / n
  sum(sort(x) * diff(pmin(pmax(c(0, ends), window[1]), window[2]))) * n
}

plain_scale <- function(x, w = NULL, normal_iqr = 1.349) {
  iqr <- plain_quantile(x, 0.75, w) - plain_quantile(x, 0.25, w)
  min(plain_sd(x, w), iqr / normal_iqr)
}

plain_two_stage_psi <- function(x, order, w = NULL) {
  n <- plain_size(x, w)
  spread <- sqrt(2) * plain_scale(x, w)
  psi <- plain_normal_derivative(0, order + 4) / spread^(order + 5)
  for (r in order + c(2, 0)) {
    g <- (-2 * plain_normal_derivative(0, r) / (n * psi))^(1 / (r + 3))
    psi <- plain_psi(x, r, g, w)
  }
  psi
}

plain_dpi <- function(x, w = NULL) {
  (2 * sqrt(pi) * plain_size(x, w) * plain_two_stage_psi(x, 4, w))^(-1 / 5)
}

plain_sj <- function(x, w = NULL) {
  n <- plain_size(x, w)
  sigma <- plain_scale(x, w)
  psi <- function(order, g) plain_psi(x, order, g, w) * n / (n - 1)
  ratio <- psi(4, 1.24 * sigma * n^(-1 / 7)) /
    -psi(6, 1.23 * sigma * n^(-1 / 9))
  implied <- function(h) {
    (2 * sqrt(pi) * n * psi(4, 1.357 * ratio^(1 / 7) * h^(5 / 7)))^(-1 / 5)
  }
  uniroot(
    function(h) h - implied(h), sigma * c(0.01, 3),
    tol = 1e-9 * sigma
  )$root
}

legendre_rule <- local({
  k <- 1:11
  jacobi <- diag(0, 12)
  jacobi[cbind(k + 1, k)] <- k / sqrt(4 * k^2 - 1)
  eigen(jacobi, symmetric = TRUE)
})

# Gauss-Legendre quadrature from each `lo` to its `hi`.
legendre_panels <- function(f, lo, hi) {
  nodes <- lo + outer(hi - lo, (legendre_rule$values + 1) / 2)
  heights <- array(f(as.vector(nodes)), dim(nodes))
  (hi - lo) * drop(heights %*% legendre_rule$vectors[1, ]^2)
}

legendre_sum <- function(f, knots) {
  knots <- sort(unique(knots))
  sum(legendre_panels(f, head(knots, -1), knots[-1]))
}
