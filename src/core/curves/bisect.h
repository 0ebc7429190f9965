#pragma once

#include <functional>
#include <vector>

#include "core/base/numeric.h"

namespace sandpile {

// Whether each of some points passes the test of the bracket with that index.
using Tests = std::function<std::vector<bool>(const std::vector<double>&,
                                              const std::vector<std::size_t>&)>;

// In each bracket, the first double above its low end that passes, given that
// all later ones do and the high end does. At most 64 rounds.
std::vector<double> first_passing(const Tests& passes,
                                  std::vector<Interval> brackets);

}  // namespace sandpile
