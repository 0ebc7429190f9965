#pragma once

#include <vector>

#include "core/base/span.h"

namespace sandpile {

// The chance that a new observation scores no higher than each of `wanted`,
// judged from the `scores` of `size` observations: log-densities, each found
// with that observation left out. Scores increase, and are finite or +Inf;
// their `shares` sum to 1.
//
// Mostly this is the share that scored no higher. Among the lowest few it also
// weighs the gap to the next score against the gaps above that, so that a stray
// can get a chance far under 1 / size.
std::vector<double> chances_of_lower(Span<const double> wanted,
                                     Span<const double> scores,
                                     Span<const double> shares, double size);

}  // namespace sandpile
