#pragma once

// Sums of weights are kept in long doubles, as R keeps them. Evenly spaced
// picks among equal weights fall right on the boundaries, where the last bit
// decides.

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "core/base/span.h"

namespace sandpile {

inline double total_of(Span<const double> weights) {
  return static_cast<double>(
      std::accumulate(weights.begin(), weights.end(), 0.0L));
}

// The weights, scaled to sum to 1.
inline std::vector<double> shares_of(std::vector<double> weights) {
  const double total = total_of(weights);
  for (double& weight : weights) weight /= total;
  return weights;
}

inline std::vector<double> running_totals(std::vector<double> weights) {
  long double total = 0;
  for (double& weight : weights) weight = static_cast<double>(total += weight);
  return weights;
}

// The weight that holds the share `u` of the way through them all.
inline std::size_t pick_by(double u, const std::vector<double>& totals) {
  return std::upper_bound(totals.begin(), totals.end() - 1, u * totals.back()) -
         totals.begin();
}

}  // namespace sandpile
