#pragma once

// What is asked of a mixture once it is fitted.

#include <cstddef>
#include <vector>

#include "core/base/matrix.h"
#include "core/base/span.h"
#include "core/multivariate/table.h"

namespace sandpile {

// Each field holds one component after another.
struct Mixture {
  std::vector<double> proportions;
  std::vector<double> means;
  std::vector<double> covariances;

  std::size_t size() const { return proportions.size(); }
  std::size_t columns() const { return means.size() / size(); }
  Matrix mean(std::size_t c) const {
    return {&means[c * columns()], columns(), 1};
  }
  Matrix covariance(std::size_t c) const {
    return {&covariances[c * columns() * columns()], columns(), columns()};
  }

  void add(double proportion, const Matrix& mean, const Matrix& covariance);
};

// The modes that lie uphill of the components' means, of their crossings and of
// the `starts`, a column each.
Matrix mixture_modes(const Mixture& mixture, const std::vector<Matrix>& starts,
                     const Engine& engine);

// For a mixture of one column. `scores` are the standard normal's quantiles at
// the same `probs`.
std::vector<double> mixture_quantiles(const Mixture& mixture,
                                      Span<const double> probs,
                                      Span<const double> scores,
                                      const Engine& engine);

}  // namespace sandpile
