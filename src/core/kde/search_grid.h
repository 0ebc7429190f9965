#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/kernels/kernel.h"

namespace sandpile {

// Increasing points so close, wherever an estimate has mass, that no mode falls
// between them. `values` are the data's distinct values in increasing order,
// and `extent` holds all the mass. Both throw LimitError if there would be over
// ten million points.

std::vector<double> search_grid(const std::vector<double>& values,
                                const Kernel& kernel, double h, Interval bounds,
                                Interval extent);

// For the beta kernel if both bounds are finite, and otherwise the gamma.
std::vector<double> asymmetric_search_grid(const std::vector<double>& values,
                                           double b, Interval bounds,
                                           Interval extent);

}  // namespace sandpile
