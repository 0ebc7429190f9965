#pragma once

#include <vector>

#include "core/base/matrix.h"
#include "core/multivariate/table.h"

namespace sandpile {

// The change of variables z = map (x - centre) that makes a covariance the
// identity.
struct Whitening {
  std::vector<double> centre;
  Matrix root;     // Lower triangular; root root' is the covariance.
  Matrix map;      // The root's inverse.
  double log_det;  // Of the root.

  // The result points into this object, and lives no longer.
  Cloud view(const Table& table) const {
    return {table, centre.data(), map.data()};
  }
  Matrix whiten(const Matrix& x) const { return map * (x - Matrix(centre)); }
  Matrix unwhiten(const Matrix& z) const { return root * z + Matrix(centre); }
};

// Throws LimitError("scale") unless the covariance is positive definite.
Whitening whitening(const Matrix& covariance, std::vector<double> centre);

// Whether each column is, but for rounding, a combination of the others. The
// variances must be positive.
std::vector<bool> dependent_columns(const Matrix& covariance);

bool any_of(const std::vector<bool>& flags);

}  // namespace sandpile
