#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/cells/cells.h"

namespace sandpile {

constexpr std::size_t kLags = 161;

// Pairs of points that are `first` + lag cell widths apart, give or take their
// offsets. For each lag: the k-th moment of that remainder, over k!, with
// weights that sum to 1 over all pairs.
struct LagTable {
  double first;
  std::vector<Moments> lags;
};

// Each pair of points once, and each within a cell in both orders.
LagTable tabulate_pairs(const Cells& cells, double total_weight,
                        const Engine& engine);

// Each point with each point's image in a `mirror` that lies below them all, or
// above.
LagTable tabulate_images(const Cells& cells, double total_weight, double mirror,
                         bool above);

}  // namespace sandpile
