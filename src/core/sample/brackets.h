#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/sample/tally.h"

namespace sandpile {

constexpr std::size_t kMostBrackets = 6;

// The rows within some brackets, which are disjoint ranges of values.
struct Catch {
  std::vector<double> values;  // In row order.
  // The rows in each bracket, and in the gaps before, between and after them.
  std::vector<double> inside;
  std::vector<double> gaps;
};

// One pass over unweighted rows, with brackets that very probably hold the
// cumulative `shares`. Nothing if they would catch too many rows.
std::optional<Catch> sift(const Rows& rows, const std::vector<Interval>& shares,
                          const Engine& engine);

}  // namespace sandpile
