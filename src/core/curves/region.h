#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/curves/vectorised.h"

namespace sandpile {

// Where the density is at least `level`, and the `mass` there.
struct Region {
  double level = 0;
  double mass = 0;
  std::vector<double> lower;
  std::vector<double> upper;
};

// For each of `masses`, the smallest region that holds it. No mode may fall
// between the points of `outline`; `peaks` are added to them.
std::vector<Region> highest_regions(const Continuous& estimate,
                                    const Curve& outline,
                                    const std::vector<double>& peaks,
                                    const std::vector<double>& masses);

}  // namespace sandpile
