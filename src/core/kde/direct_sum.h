#pragma once

#include "core/base/engine.h"
#include "core/kernels/kernel.h"
#include "core/sample/sample.h"

namespace sandpile {

// Whether the kernel is a polynomial so short that a processor evaluates it as
// fast as it reads the rows.
bool suits_direct_sum(const Kernel& kernel, Simd simd);

// The sum of w_i K((t - x_i) / h) for such a kernel, to every digit, in one
// pass that copies nothing.
double direct_sum(const Sample& sample, const Kernel& kernel, double h,
                  double t, const Engine& engine);

}  // namespace sandpile
