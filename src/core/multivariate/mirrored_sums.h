#pragma once

#include <vector>

#include "core/multivariate/joint_sums.h"
#include "core/multivariate/mirrors.h"

namespace sandpile {

// As log_sums(), summed over the mirror images of each target, which must lie
// within the bounds. A row that is left out goes from all its images' sums.
std::vector<double> mirrored_log_sums(const Cloud& data, const Kernel& kernel,
                                      const Targets& targets, Mirrors mirrors,
                                      bool tails, const Engine& engine);

}  // namespace sandpile
