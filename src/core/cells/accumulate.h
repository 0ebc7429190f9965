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

// So that memory is never idle, the loop that places a batch fetches a quarter
// of the next, and accumulate() the rest. It goes to the second cache, because
// the table needs the first.
SANDPILE_VECTOR_FUNCTION void fetch_while_placing(const Batch& batch,
                                                  std::size_t row) {
  __builtin_prefetch(batch.upcoming + row / 4, 0, 2);
}

// Adds each row's weighted powers of its offset to its entry of `table`. This
// is the innermost loop of every estimate.
void accumulate(const Batch& batch, const Placement& placement, Simd simd,
                Moments* table);

}  // namespace sandpile
