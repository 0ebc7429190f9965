#pragma once

#include "core/base/numeric.h"
#include "core/sample/tally.h"

namespace sandpile {

// The range of a tally without its strays: the few values that lie much further
// out than the tail behind them, however heavy, would lead one to expect.
// `step` is that of the lattice, or 0. The tally is not empty.
Interval range_without_strays(const Tally& tally, double step);

}  // namespace sandpile
