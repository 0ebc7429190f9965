#pragma once

#include <optional>
#include <vector>

#include "core/kernels/kernel.h"
#include "core/multivariate/covariance.h"
#include "core/multivariate/joint_sample.h"
#include "core/multivariate/mirrors.h"

namespace sandpile {

// A density of two columns on a grid, with a row of `z` for each `x`.
struct Surface {
  std::vector<double> x;
  std::vector<double> y;
  Matrix z;
};

// The modes of a kernel density estimate, a column each. Only the Gaussian's
// `bandwidth` may be other than diagonal. It is reflected in any `walls`.
Matrix joint_kde_modes(const JointSample& sample, const Kernel& kernel,
                       const Matrix& bandwidth, const std::vector<Walls>& walls,
                       const std::optional<Surface>& surface,
                       const Engine& engine);

// The first of each group of whitened points within `radius` of one another, a
// column each, in the data's units.
Matrix distinct_modes(const std::vector<Matrix>& tops, double radius,
                      const Whitening& scale);

}  // namespace sandpile
