#include "core/bandwidth_matrix/reference.h"

#include <algorithm>
#include <cmath>

#include "core/sample/grain.h"

namespace sandpile {

double normal_factor(double size, std::size_t columns) {
  const auto d = static_cast<double>(columns);
  return std::pow(4 / (size * (d + 2)), 2 / (d + 4));
}

MatrixSelection normal_matrix(const MatrixProblem& problem) {
  const JointSample& sample = problem.sample;
  const Matrix covariance = sample.unbiased_covariance();
  return {normal_factor(sample.size, sample.columns()) *
          (problem.diagonal ? covariance.diagonal_part() : covariance)};
}

std::vector<double> least_variances(const JointSample& sample,
                                    const Engine& engine) {
  // Gaussians with an sd of this many steps add up to a ripple under 0.2%.
  constexpr double kLeastSteps = 0.6;
  // A column of very few values, such as 0 and 1, should still show them.
  constexpr double kMostSds = 0.5;
  std::vector<double> least(sample.columns());
  for (std::size_t j = 0; j < least.size(); ++j) {
    const double step = find_ties(sample.column(j, engine).rows).resolution;
    least[j] = std::min(square(kLeastSteps * step),
                        square(kMostSds) * sample.covariance(j, j));
  }
  return least;
}

}  // namespace sandpile
