#pragma once

#include <vector>

#include "core/sample/sort.h"

namespace sandpile {

// The least value with at least `share` of the weight at or below it; 0 if
// there are none. It sorts `rows`.
inline double weighted_quantile(std::vector<WeightedRow>& rows, double share) {
  sort_rows(Span<WeightedRow>(rows));
  double total = 0;
  for (const WeightedRow& row : rows) total += row.w;
  double below = 0;
  for (const WeightedRow& row : rows) {
    below += row.w;
    if (below >= share * total) return row.x;
  }
  return 0;
}

inline double weighted_median(std::vector<WeightedRow>& rows) {
  return weighted_quantile(rows, 0.5);
}

}  // namespace sandpile
