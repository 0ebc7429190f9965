#include "core/kde/modes.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/errors.h"
#include "core/kde/gaussian_sums.h"

namespace sandpile {

namespace {

// A slope under this share of the height is only the expansion's error.
constexpr double kFlatSlope = 1e-8;

// The curve is concave only within h of a point, so every mode is that near an
// occupied cell.
std::vector<double> points_near(const Cells& cells, double h) {
  const double step = cells.width / 8;
  const double reach = std::ceil(h / step + 1) * step;
  std::vector<double> points;
  double x = -kInfinity;
  for (const double left : cells.left) {
    const double last = next_above(left + cells.width + reach);
    for (x = std::max(x, next_below(left - reach)); x <= last;
         x = x + step > x ? x + step : next_above(x)) {
      points.push_back(x);
    }
  }
  return points;
}

}  // namespace

std::size_t count_modes(const Sample& sample, double h, const Engine& engine) {
  if (!std::isnormal(h / 64)) throw LimitError("scale");
  const auto cells = fill_cells(sample, gaussian_cell_width(h), engine);
  if (!cells) throw LimitError("cells");
  const std::vector<double> points = points_near(*cells, h);
  std::vector<double> falls(points.size());
  gaussian_sums(*cells, h, Quantity::first_moment, points, falls, engine);

  // No height reaches 1 / h, so few slopes need theirs to be judged.
  const auto is_slight = [&](double fall) {
    return std::abs(fall) <= kFlatSlope / h;
  };
  std::vector<double> slight;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (is_slight(falls[i])) slight.push_back(points[i]);
  }
  std::vector<double> heights(slight.size());
  if (!slight.empty())
    gaussian_sums(*cells, h, Quantity::density, slight, heights, engine);

  std::size_t modes = 0;
  bool rising = true;
  auto next_height = heights.begin();
  for (const double fall : falls) {
    const double height = is_slight(fall) ? *next_height++ : 0;
    if (height > 0 && std::abs(fall) <= kFlatSlope * height) continue;
    if (rising && fall >= 0) ++modes;
    rising = fall < 0;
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
