#pragma once

// Each function gives the local maximum of the kernel's sum, over a point and
// any mirror images, that lies uphill of each start. Points are columns, on the
// whitened scale.

#include <vector>

#include "core/base/matrix.h"
#include "core/kernels/kernel.h"
#include "core/multivariate/mirrors.h"

namespace sandpile {

std::vector<Matrix> ascend_gaussian(const Table& data, const Whitening& scale,
                                    const Mirrors& mirrors, const Table& starts,
                                    const Engine& engine);

// This needs no derivative, so it suits a kernel with kinks. The highest of the
// maxima comes first.
std::vector<Matrix> ascend_along_axes(const Table& data, const Whitening& scale,
                                      const Mirrors& mirrors,
                                      const Kernel& kernel, const Table& starts,
                                      const Engine& engine);

}  // namespace sandpile
