# The two-stage plug-in bandwidth matrix, on sphered data with scalar pilots
# (Chacón and Duong, 2010).

plugin_matrix <- function(table, request) {
  d <- length(table$names)
  check_count(d, "the number of columns for \"plugin\"", most = limits$plugin)
  n <- table$size
  cov <- sample_cov(table)
  if (any(dependent_columns(cov))) cov <- diagonal_matrix(diag(cov))
  sphere <- whitening(cov, table$centre)
  sums_at <- function(g, features) {
    sums <- pair_features(table, whitening(g^2 * cov, table$centre), features)
    sums / sums[1, 1] * exp(log(sums[1, 1]) - d * log(sqrt(2 * pi) * g))
  }

  # The Laplacian, three times over, of the normal density is a cubic in |u|^2.
  g6 <- sixth_order_pilot(n, d)
  radial <- sums_at(g6, "radial")[c(1, 2, 3, 6)]
  cubic <- c(-d * (d + 2) * (d + 4), 3 * (d + 2) * (d + 4), -3 * (d + 4), 1)
  g4 <- fourth_order_pilot(n, d, -abs(sum(cubic * radial)) / g6^6)

  basis <- if (request$diagonal) {
    lapply(seq_len(d), function(j) tcrossprod(sphere$map[, j]) * cov[j, j])
  } else {
    symmetric_basis(d)
  }
  curvature <- bias_form(sums_at(g4, "quadratic"), basis) / g4^4
  weights <- minimise_amise(
    basis, curvature, (4 * pi)^(-d / 2) / n, request$diagonal
  )
  list(H = if (request$diagonal) {
    diagonal_matrix(weights * diag(cov))
  } else {
    sphere$root %*% combine(basis, weights) %*% t(sphere$root)
  })
}

#' Sums over all pairs of rows: see FeatureSums in the core
#' @param features A string.
#' @param other_shares A double vector: the shares on one side, if they differ.
#' @noRd
pair_features <- function(table, scale, features, other_shares = NULL) {
  sums <- run_core(cpp_pair_features, table, scale, other_shares, features)
  matrix(sums, sqrt(length(sums)))
}

# Each pilot minimises the squared bias of its functional, a quadratic in
# n g^power. The constants are those of ks::Hpi(pilot = "dscalar").
pilot_root <- function(n, power, square, cross, constant) {
  (
    2 * square / (n * (sqrt(cross^2 + 4 * square * constant) - cross))
  )^(1 / power)
}

sixth_order_pilot <- function(n, d) {
  pilot_root(n, d + 8, 2, -(d + 4) * 2^(2 - d / 2), (d + 6) * 2^(-d - 8))
}

#' @param eta A number: the mean of the density's thrice-repeated Laplacian.
#' @noRd
fourth_order_pilot <- function(n, d, eta) {
  eta <- eta * (2 * pi)^(d / 2)
  pilot_root(n, d + 6, 6 * (d + 4) * d * (d + 2), 3 * (d + 2) * eta, eta^2)
}

symmetric_basis <- function(d) {
  lapply(which(lower.tri(diag(d), diag = TRUE)), function(k) {
    one <- replace(matrix(0, d, d), k, 1)
    pmax(one, t(one))
  })
}

#' The sum of A_ij B_kl psi_ijkl, for each two matrices of a basis
#'
#' Against the normal density's fourth derivatives, that is the mean of
#' (u'Au - tr A)(u'Bu - tr B) - 4 u'ABu + 2 tr AB.
#' @param sums A result of `pair_features()`, with the quadratic features.
#' @noRd
bias_form <- function(sums, basis) {
  d <- nrow(basis[[1]])
  lower <- lower.tri(diag(d), diag = TRUE)
  centred <- as_columns(
    lapply(basis, function(a) c(-sum(diag(a)), (a * (2 - diag(d)))[lower]))
  )
  second <- combine(symmetric_basis(d), sums[-1, 1])
  inner <- 2 * sums[1, 1] * diag(d) - 4 * second
  crossprod(centred, sums %*% centred) +
    crossprod(
      as_columns(basis), as_columns(lapply(basis, function(b) inner %*% b))
    )
}

#' Newton's method on `roughness` / sqrt(det H) + w' curvature w / 4, which is
#' convex in the weights w that make H from the basis
#' @noRd
minimise_amise <- function(basis, curvature, roughness, diagonal) {
  d <- nrow(basis[[1]])
  amise <- function(w) {
    values <- eigen(combine(basis, w), TRUE, only.values = TRUE)$values
    if (min(values) <= 0) {
      return(c(Inf, Inf))
    }
    c(roughness / prod(sqrt(values)), sum(w * curvature %*% w) / 4)
  }
  w <- if (diagonal) rep(1, d) else diag(d)[lower.tri(diag(d), diag = TRUE)]
  parts <- amise(w)
  w <- w * (d * parts[1] / (4 * parts[2]))^(2 / (d + 4))
  for (round in 1:100) {
    parts <- amise(w)
    root <- whitening(combine(basis, w), numeric(d))$map
    relative <- as_columns(lapply(basis, function(b) root %*% b %*% t(root)))
    traces <- drop(crossprod(relative, as.vector(diag(d))))
    slope <- drop(curvature %*% w - parts[1] * traces) / 2
    bend <- curvature / 2 +
      parts[1] * (tcrossprod(traces) / 4 + crossprod(relative) / 2)
    step <- solve(bend, slope, tol = 0)
    if (sum(step * slope) < 1e-15 * sum(parts)) break
    while (sum(amise(w - step)) > sum(parts)) step <- step / 2
    w <- w - step
  }
  w
}
