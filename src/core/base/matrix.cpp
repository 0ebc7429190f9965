#include "core/base/matrix.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/armadillo.h"
#include "core/base/errors.h"

namespace sandpile {
namespace {

arma::mat to_armadillo(const Matrix& a) {
  return {a.data(), static_cast<arma::uword>(a.rows()),
          static_cast<arma::uword>(a.columns())};
}

Matrix from_armadillo(const arma::mat& a) {
  return {a.memptr(), a.n_rows, a.n_cols};
}

}  // namespace

Matrix Matrix::identity(std::size_t size) {
  return diagonal_from(std::vector<double>(size, 1));
}

Matrix Matrix::diagonal_from(const std::vector<double>& values) {
  Matrix result(values.size(), values.size());
  for (std::size_t j = 0; j < values.size(); ++j) result(j, j) = values[j];
  return result;
}

std::vector<double> Matrix::diagonal() const {
  std::vector<double> result(rows_);
  for (std::size_t j = 0; j < rows_; ++j) result[j] = (*this)(j, j);
  return result;
}

Matrix Matrix::without_first_row_and_column() const {
  Matrix result(rows_ - 1, columns_ - 1);
  for (std::size_t j = 1; j < columns_; ++j) {
    for (std::size_t i = 1; i < rows_; ++i)
      result(i - 1, j - 1) = (*this)(i, j);
  }
  return result;
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (std::size_t j = 0; j < columns_; ++j) {
    for (std::size_t i = 0; i < rows_; ++i) result(j, i) = (*this)(i, j);
  }
  return result;
}

void Matrix::add_multiple(double factor, const Matrix& other) {
  for (std::size_t i = 0; i < size(); ++i) values_[i] += factor * other[i];
}

Matrix operator+(Matrix a, const Matrix& b) {
  a.add_multiple(1, b);
  return a;
}

Matrix operator-(Matrix a, const Matrix& b) {
  a.add_multiple(-1, b);
  return a;
}

Matrix operator*(double factor, Matrix a) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] *= factor;
  return a;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  return from_armadillo(to_armadillo(a) * to_armadillo(b));
}

double inner_product(const Matrix& a, const Matrix& b) {
  return std::inner_product(a.data(), a.data() + a.size(), b.data(), 0.0);
}

double norm(const Matrix& a) { return std::sqrt(inner_product(a, a)); }

double trace(const Matrix& a) {
  const std::vector<double> diagonal = a.diagonal();
  return std::accumulate(diagonal.begin(), diagonal.end(), 0.0);
}

Matrix outer_square(const Matrix& a) { return a * a.transposed(); }

Matrix mapped(const Matrix& a, const Matrix& map) {
  return map * a * map.transposed();
}

Matrix side_by_side(const std::vector<Matrix>& matrices) {
  Matrix result(matrices.front().size(), matrices.size());
  for (std::size_t j = 0; j < matrices.size(); ++j)
    std::copy_n(matrices[j].data(), result.rows(), &result(0, j));
  return result;
}

Matrix weighted_sum(const std::vector<Matrix>& matrices,
                    const Matrix& weights) {
  Matrix sum(matrices.front().rows(), matrices.front().columns());
  for (std::size_t i = 0; i < matrices.size(); ++i)
    sum.add_multiple(weights[i], matrices[i]);
  return sum;
}

std::optional<Matrix> cholesky(const Matrix& a) {
  const arma::mat given = to_armadillo(a);
  arma::mat root;
  if (!given.is_finite() || !arma::chol(root, given, "lower"))
    return std::nullopt;
  return from_armadillo(root);
}

Matrix invert_lower_triangle(const Matrix& a) {
  arma::mat inverse;
  if (!arma::inv(inverse, arma::trimatl(to_armadillo(a))))
    throw LimitError("scale");
  return from_armadillo(inverse);
}

Matrix solve(const Matrix& a, const Matrix& b) {
  arma::mat x;
  if (!arma::solve(x, to_armadillo(a), to_armadillo(b),
                   arma::solve_opts::fast + arma::solve_opts::no_approx))
    throw LimitError("scale");
  return from_armadillo(x);
}

Eigensystem eigensystem(const Matrix& symmetric) {
  const arma::mat given = to_armadillo(symmetric);
  arma::vec values;
  arma::mat vectors;
  if (!given.is_finite() || !arma::eig_sym(values, vectors, given))
    throw LimitError("scale");
  return {{values.begin(), values.end()}, from_armadillo(vectors)};
}

}  // namespace sandpile
