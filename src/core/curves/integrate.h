#pragma once

#include <optional>
#include <vector>

#include "core/base/numeric.h"
#include "core/curves/vectorised.h"

namespace sandpile {

// The area under `density` between each pair of increasing `edges`.
std::vector<double> areas_between(const Vectorised& density,
                                  const std::vector<double>& edges);

struct Integral {
  double value = 0;
  // False if the integrand varied too fast to follow.
  bool accurate = true;
  // Where the integrand is not finite though there is mass, and its value.
  std::optional<Point> undefined;
};

// The integral of `f` against the density, between increasing `edges` that
// include its jumps. A panel's mass comes from the CDF, so a spike that falls
// between the nodes is noticed.
Integral integrate_against(const Continuous& estimate, const Vectorised& f,
                           const std::vector<double>& edges);

}  // namespace sandpile
