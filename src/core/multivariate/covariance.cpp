#include "core/multivariate/covariance.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/errors.h"

namespace sandpile {

Whitening whitening(const Matrix& covariance, std::vector<double> centre) {
  const std::optional<Matrix> root = cholesky(covariance);
  if (!root) throw LimitError("scale");
  double log_det = 0;
  for (const double scale : root->diagonal()) log_det += std::log(scale);
  return {std::move(centre), *root, invert_lower_triangle(*root), log_det};
}

std::vector<bool> dependent_columns(const Matrix& covariance) {
  // Along an axis of the correlations with less variance than this, whitening
  // would leave only about five digits.
  constexpr double kFlatVariance = 1e-11;
  // A column's squared part in such axes; less is the eigenvectors' own error.
  constexpr double kLeastPart = 1e-8;

  const std::size_t d = covariance.rows();
  std::vector<double> sds = covariance.diagonal();
  for (double& sd : sds) sd = std::sqrt(sd);
  Matrix correlation(d, d);
  for (std::size_t j = 0; j < d; ++j) {
    for (std::size_t i = 0; i < d; ++i)
      correlation(i, j) = covariance(i, j) / sds[i] / sds[j];
  }
  std::vector<bool> dependent(d);
  // Far cheaper than the axes, and nearly always enough.
  if (cholesky(correlation - kFlatVariance * Matrix::identity(d)))
    return dependent;

  const Eigensystem axes = eigensystem(correlation);
  for (std::size_t j = 0; j < d; ++j) {
    double part = 0;
    for (std::size_t k = 0; k < d && axes.values[k] < kFlatVariance; ++k)
      part += square(axes.vectors(j, k));
    dependent[j] = part > kLeastPart;
  }
  return dependent;
}

bool any_of(const std::vector<bool>& flags) {
  return std::find(flags.begin(), flags.end(), true) != flags.end();
}

}  // namespace sandpile
