#include "core/spline/b_splines.h"

#include <algorithm>
#include <array>

namespace sandpile {
namespace {

using Triple = std::array<double, 3>;

// Knot `i - 3`, or the nearest that there is.
double padded_knot(const std::vector<double>& knots, std::size_t i) {
  return knots[std::min(std::max<std::size_t>(i, 3) - 3, knots.size() - 1)];
}

double in_units_of(const std::vector<double>& knots, std::size_t j, double x) {
  return (x - knots[j]) / (knots[j + 1] - knots[j]);
}

// The three knots inside B-spline `i`, in the units of interval `j`.
Triple inner_knots(const std::vector<double>& knots, std::size_t i,
                   std::size_t j) {
  return {in_units_of(knots, j, padded_knot(knots, i + 1)),
          in_units_of(knots, j, padded_knot(knots, i + 2)),
          in_units_of(knots, j, padded_knot(knots, i + 3))};
}

// The polar form of the cubic on interval `j`, by de Boor's algorithm.
double polar_value(const std::vector<double>& coefficients,
                   const std::vector<double>& knots, std::size_t j, Triple at) {
  Cubic points;
  std::copy_n(&coefficients[j], kCubicTerms, points.begin());
  for (std::size_t round = 0; round < at.size(); ++round) {
    for (std::size_t k = 0; k + round < at.size(); ++k) {
      const double lo =
          in_units_of(knots, j, padded_knot(knots, j + k + round + 1));
      const double hi = in_units_of(knots, j, padded_knot(knots, j + k + 4));
      points[k] += (at[round] - lo) / (hi - lo) * (points[k + 1] - points[k]);
    }
  }
  return points[0];
}

Cubic cubic_from(const std::vector<double>& coefficients,
                 const std::vector<double>& knots, std::size_t j) {
  const auto polar = [&](Triple at) {
    return polar_value(coefficients, knots, j, at);
  };
  const Cubic b = {polar({0, 0, 0}), polar({0, 0, 1}), polar({0, 1, 1}),
                   polar({1, 1, 1})};
  return {b[0], 3 * (b[1] - b[0]), 3 * (b[2] - b[1] - (b[1] - b[0])),
          b[3] - b[0] - 3 * (b[2] - b[1])};
}

}  // namespace

double end_of_stretch(const std::vector<double>& knots, std::size_t i) {
  // The mean of four knots, by which the stretch is as wide as the B-spline's
  // area.
  const double first = padded_knot(knots, i + 1);
  double offsets = 0;
  for (std::size_t k = 2; k <= kCubicTerms; ++k)
    offsets += padded_knot(knots, i + k) - first;
  return first + offsets / kCubicTerms;
}

std::vector<double> b_spline_coefficients(const std::vector<double>& knots,
                                          const std::vector<Cubic>& cubics) {
  std::vector<double> coefficients(cubics.size() + 3);
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    // Either interval between its inner knots would do: the wider has less to
    // extrapolate.
    std::size_t j =
        std::min(std::max<std::size_t>(i, 2) - 2, cubics.size() - 1);
    if (i > 1 && j + 1 < cubics.size() &&
        in_units_of(knots, j, knots[j + 2]) > 2)
      ++j;
    const auto [u, v, w] = inner_knots(knots, i, j);
    const Cubic& g = cubics[j];
    coefficients[i] = g[0] + g[1] * (u + v + w) / 3 +
                      g[2] * (u * v + u * w + v * w) / 3 + g[3] * u * v * w;
  }
  return coefficients;
}

void update_cubics(const std::vector<double>& coefficients, std::size_t first,
                   std::size_t last, const std::vector<double>& knots,
                   std::vector<Cubic>& cubics) {
  const std::size_t end = std::min(last + 1, cubics.size());
  for (std::size_t j = std::max<std::size_t>(first, 3) - 3; j < end; ++j)
    cubics[j] = cubic_from(coefficients, knots, j);
}

}  // namespace sandpile
