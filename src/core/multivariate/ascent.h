#pragma once

// Each function gives the local maximum of the kernel's sum that lies uphill of
// each start. Points are columns, on the clouds' scale.

#include <vector>

#include "core/base/matrix.h"
#include "core/kernels/kernel.h"
#include "core/multivariate/table.h"

namespace sandpile {

std::vector<Matrix> ascend_gaussian(const Cloud& data, const Cloud& starts,
                                    const Engine& engine);

// This needs no derivative, so it suits a kernel with kinks. The highest of the
// maxima comes first.
std::vector<Matrix> ascend_along_axes(const Cloud& data, const Kernel& kernel,
                                      const Cloud& starts,
                                      const Engine& engine);

}  // namespace sandpile
