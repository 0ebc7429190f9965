#pragma once

#include <cstddef>

#include "core/base/engine.h"
#include "core/sample/sample.h"

namespace sandpile {

// The number of modes of the Gaussian estimate with scale h. Throws LimitError
// if that takes too many cells.
std::size_t count_modes(const Sample& sample, double h, const Engine& engine);

// The least h at which there are at most `modes`, which is fewer than the
// distinct values. For the Gaussian kernel the count never rises with h
// (Silverman, 1981).
double critical_bandwidth(const Sample& sample, std::size_t modes,
                          const Engine& engine);

}  // namespace sandpile
