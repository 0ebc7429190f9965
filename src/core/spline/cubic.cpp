#include "core/spline/cubic.h"

#include <algorithm>
#include <cmath>

namespace sandpile {

std::vector<double> turning_points(const Cubic& g) {
  const double discriminant = square(g[2]) - 3 * g[1] * g[3];
  if (!(discriminant > 0)) return {};
  // The form of the roots in which nothing cancels.
  const double q = -(g[2] + std::copysign(std::sqrt(discriminant), g[2]));
  std::vector<double> inside;
  for (const double t : {g[1] / q, q / (3 * g[3])}) {
    if (t > 0 && t < 1) inside.push_back(t);
  }
  std::sort(inside.begin(), inside.end());
  return inside;
}

}  // namespace sandpile
