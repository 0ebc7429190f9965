#pragma once

#include <cstddef>
#include <vector>

#include "core/multivariate/table.h"

namespace sandpile {

// One Gaussian, ready to evaluate. Its log-density, with its proportion, is
// log_peak - |map (x - mean)|^2 / 2.
struct Component {
  double log_peak;
  std::vector<double> mean;
  std::vector<double> map;  // Lower triangular, stored by columns.
};

// EM's E step. For each component, a square matrix: the sum over the rows of
// share * membership * v v', where v is 1 and then x - mean.
struct Expectation {
  double mean_log_density = 0;
  std::vector<double> moments;
};

Expectation expect(const Table& table, const std::vector<Component>& components,
                   const Engine& engine);

}  // namespace sandpile
