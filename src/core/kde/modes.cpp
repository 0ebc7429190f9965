#include "core/kde/modes.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/errors.h"
#include "core/kde/gaussian_sums.h"

namespace sandpile {

std::size_t count_modes(const Sample& sample, double h, const Engine& engine) {
  if (!std::isnormal(h / 64)) throw LimitError("scale");
  const auto cells = fill_cells(sample, gaussian_cell_width(h), engine);
  if (!cells) throw LimitError("cells");

  // The curve is concave only within h of a point, so every mode is that near
  // an occupied cell.
  const double step = cells->width / 8;
  const double reach = std::ceil(h / step + 1) * step;
  std::vector<double> points;
  double x = -kInfinity;
  for (const double left : cells->left) {
    for (x = std::max(x, next_below(left - reach));
         x <= next_above(left + cells->width + reach);
         x = std::max(x + step, next_above(x))) {
      points.push_back(x);
    }
  }
  std::vector<double> falls(points.size());
  std::vector<double> heights(points.size());
  gaussian_sums(*cells, h, Quantity::first_moment, points, falls, engine);
  gaussian_sums(*cells, h, Quantity::density, points, heights, engine);

  std::size_t modes = 0;
  bool rising = true;
  for (std::size_t i = 0; i < points.size(); ++i) {
    // On a flat stretch, the sign of the slope is only the expansion's error.
    if (std::abs(falls[i]) <= 1e-8 * heights[i] && heights[i] > 0) continue;
    if (rising && falls[i] >= 0) ++modes;
    rising = falls[i] < 0;
  }
  return modes;
}

double critical_bandwidth(const Sample& sample, std::size_t modes,
                          const Engine& engine) {
  const auto enough = [&](double h) {
    return count_modes(sample, h, engine) <= modes;
  };
  Interval bracket{sample.sd, sample.sd};
  while (!enough(bracket.hi)) bracket = {bracket.hi, 2 * bracket.hi};
  while (enough(bracket.lo)) bracket = {bracket.lo / 2, bracket.lo};
  while (bracket.width() > 1e-6 * bracket.hi)
    (enough(bracket.middle()) ? bracket.hi : bracket.lo) = bracket.middle();
  return bracket.hi;
}

}  // namespace sandpile
