#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/base/numeric.h"

namespace sandpile {

constexpr std::size_t kCubicTerms = 4;

// The coefficients of 1, t, t^2 and t^3, where t runs from 0 to 1 across one
// interval of a mesh.
using Cubic = std::array<double, kCubicTerms>;

// A symmetric matrix over those coefficients.
using CubicMatrix = std::array<Cubic, kCubicTerms>;

inline double value_at(const Cubic& g, double t) {
  return g[0] + t * (g[1] + t * (g[2] + t * g[3]));
}

inline double slope_at(const Cubic& g, double t) {
  return g[1] + t * (2 * g[2] + t * 3 * g[3]);
}

// The variance of a cubic's value, from the covariance of its coefficients.
inline double variance_at(const CubicMatrix& covariance, double t) {
  return value_at({value_at(covariance[0], t), value_at(covariance[1], t),
                   value_at(covariance[2], t), value_at(covariance[3], t)},
                  t);
}

// The same curve, with t measured from `from` in units of `width`.
inline Cubic rebased(const Cubic& g, double from, double width) {
  return {value_at(g, from), width * slope_at(g, from),
          square(width) * (g[2] + 3 * g[3] * from),
          width * square(width) * g[3]};
}

// A M A', for the linear `map` A and a symmetric M.
template <class Map>
inline CubicMatrix on_both_sides(Map map, const CubicMatrix& m) {
  const CubicMatrix half = {map(m[0]), map(m[1]), map(m[2]), map(m[3])};
  CubicMatrix whole;
#pragma GCC unroll 4
  for (std::size_t a = 0; a < kCubicTerms; ++a)
    whole[a] = map({half[0][a], half[1][a], half[2][a], half[3][a]});
  return whole;
}

// Where the slope changes sign, strictly between 0 and 1, in increasing order.
std::vector<double> turning_points(const Cubic& g);

}  // namespace sandpile
