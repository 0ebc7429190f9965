#pragma once

#include <cstddef>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/sample/sample.h"

namespace sandpile {

// The number of steps in the sample's ECDF, unless it has ties.
std::size_t most_steps(const Sample& sample);

// Writes the distinct values, infinite ones too, and the share of the weight at
// or below each, and returns how many. Both spans are most_steps() long.
std::size_t write_ecdf(const Sample& sample, Span<double> values,
                       Span<double> shares, const Engine& engine);

}  // namespace sandpile
