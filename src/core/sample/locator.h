#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/numeric.h"
#include "core/base/simd.h"
#include "core/sample/sample.h"

namespace sandpile {

// Finds the bin of a value: the number of edges at or below it.
//
// A table of even slots answers at once for a slot with no edge in it. Edges
// and values go to slots by the same monotone arithmetic, so rounding never
// puts a value in the wrong bin.
class Locator {
 public:
  // `edges` never decrease. `bulk` is where most values lie; it affects speed
  // only.
  Locator(std::vector<double> edges, Interval bulk);

  const std::vector<double>& edges() const { return edges_; }
  std::size_t bins() const { return edges_.size() + 1; }

  void locate(const Batch& batch, Simd simd,
              BatchArray<std::int32_t>& bins) const;

 private:
  bool locate_among_even(const Batch& batch, Simd simd,
                         BatchArray<std::int32_t>& bins) const;
  std::int32_t search_slot(std::int32_t slot, double x) const;

  std::vector<double> edges_;
  double bins_per_unit_ = 0;  // 0 unless the edges are evenly spaced.
  double origin_ = 0;
  double slots_per_unit_ = 0;
  double last_slot_ = 0;
  // For each slot, its first bin; complemented if the slot holds an edge.
  std::vector<std::int32_t> table_;
};

// The weight in each of the locator's bins.
std::vector<double> weigh_bins(const Rows& rows, const Locator& locator,
                               const Engine& engine);

struct CountedSample {
  Sample sample;
  std::vector<double> counts;
};

// Scans rows that have no weights, and counts them in a few bins, in one pass.
CountedSample scan_and_count(const Rows& rows, const Locator& locator,
                             const Engine& engine);

}  // namespace sandpile
