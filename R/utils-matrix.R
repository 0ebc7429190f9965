diagonal_matrix <- function(values) diag(values, length(values))

name_matrix <- function(matrix, names) {
  dimnames(matrix) <- list(names, names)
  matrix
}

#' The change of variables z = map (x - centre) that makes `cov` the identity
#' @returns A list of `centre`, `map`, its inverse `root`, and `log_det`, the
#'   logarithm of the root's determinant.
#' @noRd
whitening <- function(cov, centre) {
  root <- t(chol(unname(cov)))
  list(
    centre = as.double(centre), root = root, log_det = sum(log(diag(root))),
    map = forwardsolve(root, diag(nrow(root)))
  )
}

#' @param x A double matrix with a point in each row.
#' @param scale A result of `whitening()`.
#' @noRd
whiten <- function(x, scale) {
  tcrossprod(x - rep(scale$centre, each = nrow(x)), scale$map)
}

unwhiten <- function(z, scale) {
  tcrossprod(z, scale$root) + rep(scale$centre, each = nrow(z))
}

#' Which columns are, but for rounding, combinations of the others
#' @param cov A double matrix with a positive diagonal.
#' @noRd
dependent_columns <- function(cov) cpp_dependent_columns(cov)

is_diagonal <- function(matrix) all(matrix[upper.tri(matrix)] == 0)
