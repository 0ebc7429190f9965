#pragma once

#include <cstdint>

#include "core/base/power_sums.h"
#include "core/base/simd.h"
#include "core/sample/rows.h"

namespace sandpile {

// Where the rows of a batch go: each one's cell, and its offset within it.
struct Placement {
  BatchArray<std::int32_t> cell;
  BatchArray<double> offset;
};

// Adds each row's weighted powers of its offset to its entry of `table`. This
// is the innermost loop of every estimate.
void accumulate(const Batch& batch, const Placement& placement, Simd simd,
                Moments* table);

}  // namespace sandpile
