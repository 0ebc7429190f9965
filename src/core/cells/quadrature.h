#pragma once

#include "core/base/numeric.h"
#include "core/base/power_sums.h"
#include "core/sample/tally.h"

namespace sandpile {

// Appends up to four points, with positive weights, that have a cell's eight
// moments: Gauss's quadrature for its own data, whose extremes are `values`.
// The moments are those of the offset from the cell's centre, in widths.
void append_nodes(const Moments& moments, double left, double width,
                  Interval values, Tally& nodes);

}  // namespace sandpile
