#pragma once

#include <vector>

#include "core/sample/sample.h"
#include "core/sample/tally.h"

namespace sandpile {

// Points at which an estimate is scored, in increasing order.
struct HeldOut {
  std::vector<double> values;
  std::vector<double> weights;  // In the score.
  std::vector<double> own;      // What each takes out of the estimate.

  void reserve(std::size_t count) {
    for (auto* column : {&values, &weights, &own}) column->reserve(count);
  }
  void add(double value, double weight, double own_weight) {
    values.push_back(value);
    weights.push_back(weight);
    own.push_back(own_weight);
  }
};

// What leaving one out means: a row with sampling weights, and otherwise one of
// the observations at a value.
inline HeldOut each_in_turn(const Sample& sample, const Tally& all,
                            const Engine& engine) {
  HeldOut held;
  held.reserve(all.size());
  if (sample.rows.weighting == Weighting::sampling) {
    for_each_sorted(sample.rows, engine, [&](double value, double weight) {
      held.add(value, weight, weight);
    });
  } else {
    for_each_index(engine, all.size(), [&](std::size_t i) {
      held.add(all.values[i], all.weights[i], 1);
    });
  }
  return held;
}

}  // namespace sandpile
