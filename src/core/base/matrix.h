#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace sandpile {

// A small dense matrix, stored by columns; a vector is a matrix of one column.
// It puts Armadillo, which is slow to compile, behind one source file. Products
// and decompositions are for the calling thread only.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns) {}
  Matrix(const double* values, std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(values, values + size()) {}
  explicit Matrix(std::vector<double> column)
      : rows_(column.size()), columns_(1), values_(std::move(column)) {}

  static Matrix identity(std::size_t size);
  static Matrix diagonal_from(const std::vector<double>& values);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::size_t size() const { return rows_ * columns_; }
  const std::vector<double>& values() const { return values_; }
  const double* data() const { return values_.data(); }
  double* data() { return values_.data(); }

  double operator[](std::size_t i) const { return values_[i]; }
  double& operator[](std::size_t i) { return values_[i]; }
  double operator()(std::size_t i, std::size_t j) const {
    return values_[j * rows_ + i];
  }
  double& operator()(std::size_t i, std::size_t j) {
    return values_[j * rows_ + i];
  }

  Matrix column(std::size_t j) const { return {data() + j * rows_, rows_, 1}; }
  std::vector<double> diagonal() const;
  Matrix diagonal_part() const { return diagonal_from(diagonal()); }
  Matrix without_first_row_and_column() const;
  Matrix transposed() const;

  void add_multiple(double factor, const Matrix& other);

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

Matrix operator+(Matrix a, const Matrix& b);
Matrix operator-(Matrix a, const Matrix& b);
Matrix operator*(double factor, Matrix a);
Matrix operator*(const Matrix& a, const Matrix& b);

// The sum of the products of like elements.
double inner_product(const Matrix& a, const Matrix& b);
double norm(const Matrix& a);
double trace(const Matrix& a);

// a a'
Matrix outer_square(const Matrix& a);
// map a map': what a covariance becomes under a linear map.
Matrix mapped(const Matrix& a, const Matrix& map);
// Each matrix, read by columns, as one column.
Matrix side_by_side(const std::vector<Matrix>& matrices);
Matrix weighted_sum(const std::vector<Matrix>& matrices, const Matrix& weights);

// The lower triangular root of a symmetric matrix, if it is positive definite.
std::optional<Matrix> cholesky(const Matrix& a);

// The rest throw LimitError("scale") where rounding or overflow leaves no
// answer.

Matrix invert_lower_triangle(const Matrix& a);

// The x for which a x = b, however ill-conditioned `a` is.
Matrix solve(const Matrix& a, const Matrix& b);

struct Eigensystem {
  std::vector<double> values;  // Increasing.
  Matrix vectors;              // A column for each value.
};

Eigensystem eigensystem(const Matrix& symmetric);

}  // namespace sandpile
