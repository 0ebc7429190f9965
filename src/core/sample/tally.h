#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/sample/rows.h"

namespace sandpile {

// Distinct values in increasing order, each with its total weight.
struct Tally {
  std::vector<double> values;
  std::vector<double> weights;

  std::size_t size() const { return values.size(); }
  double total() const;

  // `value` must be no less than the last one.
  void append(double value, double weight) {
    if (!values.empty() && values.back() == value) {
      weights.back() += weight;
    } else {
      values.push_back(value);
      weights.push_back(weight);
    }
  }

  // A view of the tally as rows; it must outlive them.
  Rows as_rows(Weighting weighting) const;
};

// The tally of all the finite values.
Tally tally(const Rows& rows, const Engine& engine);

// The tally of about `count` rows spread through the data, or of all of them if
// there are no more. It may be empty when few rows are usable.
Tally probe(const Rows& rows, std::size_t count);

// A range that holds nearly all the values, judged from a probe.
Interval bulk_of(const Tally& probed);

// A tally that is exact wherever the cumulative weight, as a share of the
// whole, lies in one of `shares`. Elsewhere many values may be lumped into one.
// Takes two passes and little memory.
Tally tally_around(const Rows& rows, const std::vector<Interval>& shares,
                   const Engine& engine);

}  // namespace sandpile
