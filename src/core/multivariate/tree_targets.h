#pragma once

// What every pass of a tree over some Targets needs.

#include <algorithm>
#include <cmath>

#include "core/multivariate/joint_sums.h"

namespace sandpile {

inline Reweighting reweighting(const Tree& tree, const Targets& targets,
                               std::size_t row) {
  if (targets.remaining == nullptr) return {};
  return {tree.place_of(row),
          std::max(std::log(targets.remaining[row]), kLogOfNothing)};
}

// Few enough targets that an interrupt is soon noticed.
constexpr std::size_t kMostTargetsInBlock = 1024;

inline Blocks target_blocks(std::size_t targets, const Cloud& data) {
  constexpr std::size_t kValuesReadInBlock = 1 << 22;  // A few milliseconds.
  return {targets, std::clamp<std::size_t>(
                       kValuesReadInBlock / (data.rows() * data.columns()), 1,
                       kMostTargetsInBlock)};
}

}  // namespace sandpile
