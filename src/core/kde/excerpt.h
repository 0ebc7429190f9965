#pragma once

#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/cells/moment_tree.h"
#include "core/sample/sample.h"

namespace sandpile {

// The stretches within `reach` of the points, disjoint and in order.
std::vector<Interval> windows_around(Span<const double> points, double reach);

// A sample as it looks from within some windows. Their rows are kept, and the
// rows of each gap become one, at its edge. It takes one pass, at the speed of
// memory.
class Excerpt {
 public:
  // False if there are many windows, or they seem to hold many of the rows.
  static bool repays(const Sample& whole, const std::vector<Interval>& windows);

  Excerpt(const Sample& whole, std::vector<Interval> windows,
          const Engine& engine);

  // Whether these lie strictly within its own.
  bool covers(const std::vector<Interval>& windows) const;

  // It has the range and the total weight of the whole, and no other summary.
  Sample sample() const;
  const MomentTree& sorted_tree(const Engine& engine);

 private:
  std::vector<Interval> windows_;
  Interval range_;
  Mass mass_;
  std::vector<double> values_;
  std::vector<double> weights_;
  std::optional<MomentTree> tree_;
};

}  // namespace sandpile
