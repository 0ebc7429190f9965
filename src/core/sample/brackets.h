#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/sample/tally.h"

namespace sandpile {

constexpr std::size_t kMostBrackets = 6;

// Disjoint ranges of values, in order, that very probably hold some cumulative
// shares of the rows.
struct Brackets {
  std::vector<Interval> ranges;
  double share = 0;  // Of the probe, within them.
  Interval bulk = {0, 0};
};

Brackets bracket(const Tally& probed, const std::vector<Interval>& shares);

// The unweighted rows within each bracket, in no order, and the number below.
struct Catch {
  std::vector<std::vector<double>> inside;
  std::vector<double> below;
  double rows = 0;

  explicit Catch(std::size_t brackets) : inside(brackets), below(brackets) {}
};

// One pass. Nothing if the brackets lie too close, beside the spread of the
// bulk, for it to tell them apart.
std::optional<Catch> sift(const Rows& rows, const Brackets& brackets,
                          const Engine& engine);

}  // namespace sandpile
