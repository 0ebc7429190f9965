#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/sample/rows.h"

namespace sandpile {

// Up to this many rows are simply sorted.
constexpr std::size_t kSmallSample = 1 << 16;

// Distinct values in increasing order, each with its total weight.
struct Tally {
  std::vector<double> values;
  std::vector<double> weights;

  std::size_t size() const { return values.size(); }
  double total() const;

  void reserve(std::size_t count) {
    values.reserve(count);
    weights.reserve(count);
  }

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

// Calls visit(value, weight) for each finite row, in increasing value.
void for_each_sorted(const Rows& rows, const Engine& engine,
                     const std::function<void(double, double)>& visit);

// The tally of about `count` rows spread through the data, or of all of them if
// there are no more. It may be empty when few rows are usable.
Tally probe(const Rows& rows, std::size_t count);

// A range that holds nearly all the values, judged from a probe.
Interval bulk_of(const Tally& probed);

// Edges at a probe's values, about `gap` of its weight apart, wherever its
// cumulative share is within `margin` of one of `shares`. A value with that
// much weight gets a bin to itself.
std::vector<double> edges_near(const Tally& probed,
                               const std::vector<Interval>& shares,
                               double margin, double gap);

}  // namespace sandpile
