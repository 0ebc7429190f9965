#pragma once

#include <algorithm>
#include <vector>

#include "core/sample/sample.h"
#include "core/sample/sort.h"
#include "core/sample/tally.h"

namespace sandpile {

// Points at which an estimate is scored, in increasing order.
struct HeldOut {
  std::vector<double> values;
  std::vector<double> weights;  // In the score.
  std::vector<double> own;      // What each takes out of the estimate.
};

// What leaving one out means: a row with sampling weights, and otherwise one of
// the observations at a value.
inline HeldOut each_in_turn(const Sample& sample, const Tally& all) {
  if (sample.rows.weighting != Weighting::sampling) {
    return {all.values, all.weights, std::vector<double>(all.size(), 1)};
  }
  std::vector<WeightedRow> rows;
  sample.rows.for_each_batch({0, 0, sample.rows.values.size()},
                             [&](const Batch& batch) {
                               for (std::size_t i = 0; i < batch.size; ++i)
                                 rows.push_back({batch.x[i], batch.weight(i)});
                             });
  sort_rows(Span<WeightedRow>(rows));
  HeldOut held;
  for (const WeightedRow& row : rows) {
    held.values.push_back(row.x);
    held.weights.push_back(row.w);
  }
  held.own = held.weights;
  return held;
}

}  // namespace sandpile
