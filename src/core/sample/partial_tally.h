#pragma once

#include <vector>

#include "core/sample/tally.h"

namespace sandpile {

// A tally that is exact wherever the cumulative weight, as a share of the
// whole, lies in one of `shares`. Elsewhere many values may be lumped into one.
// It takes one or two passes, no sort of the whole, and little memory.
Tally tally_around(const Rows& rows, const std::vector<Interval>& shares,
                   const Engine& engine);

}  // namespace sandpile
