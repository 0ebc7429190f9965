#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/curves/vectorised.h"

namespace sandpile {

// A run of equal heights, by its first and last index, with lower ones on both
// sides.
struct Top {
  std::size_t first;
  std::size_t last;
};

// Heights beyond the ends count as 0.
std::vector<Top> find_tops(const std::vector<double>& heights);

// The highest point of `density` around each top of its `outline`, or the
// middle of a flat one.
std::vector<double> find_peaks(const Vectorised& density, const Curve& outline);

}  // namespace sandpile
