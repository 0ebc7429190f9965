# Several dimensions, written plainly.

tilted <- function(n, d = 2) {
  x <- replicate(d, two_humps(n))
  x[, 2] <- x[, 2] + x[, 1] / 2
  x
}

awkward_tables <- function(n) {
  H <- matrix(c(0.09, 0.06, 0.06, 0.16), 2)
  list(
    humps = list(x = tilted(n), H = H),
    cauchy = list(x = matrix(rcauchy(2 * n), n), H = H),
    outlier = list(x = rbind(tilted(n - 1), c(1e6, -1e6)), H = H),
    tied = list(x = round(tilted(n)), H = H),
    offset = list(x = 1.7e9 + tilted(n), H = H),
    units = list(
      x = tilted(n) %*% diag(c(1e-60, 1e60)), H = H * tcrossprod(c(1e-60, 1e60))
    ),
    apart = list(x = tilted(n) + 1e4 * rbinom(n, 1, 0.5), H = H)
  )
}

plain_log_normal <- function(x, mean, cov) {
  sds <- sqrt(diag(cov))
  u <- t((t(x) - mean) / sds)
  cor <- cov2cor(cov)
  -(mahalanobis(u, 0 * sds, cor) + log(det(2 * pi * cor))) / 2 - sum(log(sds))
}

plain_joint_logs <- function(points, x, H, w = NULL) {
  unname(apply(points, 1, function(point) {
    terms <- log(shares(x[, 1], w)) + plain_log_normal(x, point, H)
    max(terms) + log(sum(exp(terms - max(terms))))
  }))
}

plain_joint_left_out <- function(x, H, w = rep(1, nrow(x))) {
  vapply(seq_len(nrow(x)), function(i) {
    plain_joint_logs(x[i, , drop = FALSE], x[-i, , drop = FALSE], H, w[-i])
  }, 0)
}

plain_joint_lscv <- function(x, H, w = rep(1, nrow(x))) {
  left_out <- exp(plain_joint_left_out(x, H, w))
  sum(proportions(w) * (exp(plain_joint_logs(x, x, 2 * H, w)) - 2 * left_out))
}

wine_components <- function() prcomp(wine[-1], scale. = TRUE)$x[, 1:2]
