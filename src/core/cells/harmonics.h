#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/cells/cells.h"

namespace sandpile {

constexpr std::size_t kHarmonics = 64;

// The widest cells that serve.
double harmonic_cell_width(double period);

// For k from 0 to kHarmonics, the squared length of the mean of
// exp(2 pi i k x / period). It takes a pass unless the `known` cells of the
// sample are narrow enough.
std::vector<double> harmonic_powers(const Sample& sample, double period,
                                    const std::optional<Cells>& known,
                                    const Engine& engine);

}  // namespace sandpile
