#pragma once

#include <vector>

#include "core/multivariate/table.h"

namespace sandpile {

// The local maximum of the Gaussian sum that lies uphill of each start, on the
// clouds' scale, one after another.
std::vector<double> ascend(const Cloud& data, const Cloud& starts,
                           const Engine& engine);

}  // namespace sandpile
