#include "core/kde/grid.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>
#include <vector>

namespace sandpile {
namespace {

constexpr std::size_t kEvenPoints = 512;
constexpr std::size_t kMostPoints = 1 << 18;
constexpr double kAreaTolerance = 0.004;
constexpr double kHeightTolerance = 0.004;  // As a share of the peak.

double peak_of(const Curve& curve) {
  return *std::max_element(curve.y.begin(), curve.y.end());
}

double trapezoid(const Curve& curve, std::size_t i) {
  return (curve.x[i + 1] - curve.x[i]) * (curve.y[i] / 2 + curve.y[i + 1] / 2);
}

bool even_points_suffice(const Curve& curve, double resolution) {
  const double step = curve.x[1] - curve.x[0];
  if (step > resolution) return false;
  if (std::abs(trapezoid_area(curve) - 1) > 2 * kAreaTolerance) return false;
  if (step <= resolution / 8) return true;
  // A chord misses the curve by an eighth of the second difference.
  const double allowed = 8 * 3 * kHeightTolerance * peak_of(curve);
  for (std::size_t i = 1; i + 1 < curve.y.size(); ++i) {
    const double bend = curve.y[i - 1] - 2 * curve.y[i] + curve.y[i + 1];
    if (std::abs(bend) > allowed) return false;
  }
  return true;
}

// The smallest misses may stay, as long as together they are tolerable. Totals
// by binary exponent leave only one exponent's misses to be sorted.
double least_intolerable(const std::vector<double>& misses) {
  constexpr std::size_t kExponents = 2048;
  const auto exponent_of = [](double miss) {
    return (bits_of(miss) >> 52) % kExponents;
  };
  std::vector<double> totals(kExponents);
  for (const double miss : misses) totals[exponent_of(miss)] += miss;
  double room = kAreaTolerance;
  std::size_t exponent = 0;
  while (exponent < kExponents && totals[exponent] <= room)
    room -= totals[exponent++];
  std::vector<double> undecided;
  std::copy_if(misses.begin(), misses.end(), std::back_inserter(undecided),
               [&](double miss) { return exponent_of(miss) == exponent; });
  if (undecided.empty()) return kInfinity;
  std::sort(undecided.begin(), undecided.end());
  std::size_t i = 0;
  while (i + 1 < undecided.size() && undecided[i] <= room)
    room -= undecided[i++];
  return undecided[i];
}

// The CDF gives each gap's true mass, so a chord that passes over a spike shows
// up however narrow the spike is.
std::vector<double> points_to_add(const Curve& curve,
                                  const std::vector<double>& cdf,
                                  const Distribution& distribution) {
  std::vector<double> misses(curve.x.size() - 1);
  for (std::size_t i = 0; i < misses.size(); ++i) {
    misses[i] = std::abs(trapezoid(curve, i) - (cdf[i + 1] - cdf[i]));
  }
  const double too_much = least_intolerable(misses);
  const double height = kHeightTolerance * peak_of(curve);
  std::vector<double> added;
  for (std::size_t i = 0; i < misses.size(); ++i) {
    const Interval gap{curve.x[i], curve.x[i + 1]};
    const double resolution = distribution.resolution(gap.middle());
    const bool visible =
        gap.width() > resolution / 16 &&
        (misses[i] > height * std::min(gap.width(), 2 * resolution) ||
         cdf[i + 1] - cdf[i] > 1.0 / 64);
    if (!visible && misses[i] < too_much) continue;
    const std::size_t parts = gap.width() > 8 * resolution ? 8 : 2;
    for (const double x : even_points(gap, parts + 1)) {
      if (x > gap.lo && x < gap.hi) added.push_back(x);
    }
  }
  added.erase(std::unique(added.begin(), added.end()), added.end());
  return added;
}

// The values at `x` and at `more_x`, merged in the order of those points.
std::vector<double> interleave(const std::vector<double>& x,
                               const std::vector<double>& values,
                               const std::vector<double>& more_x,
                               const std::vector<double>& more_values) {
  std::vector<double> merged;
  merged.reserve(x.size() + more_x.size());
  std::size_t next = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    while (next < more_x.size() && more_x[next] < x[i]) {
      merged.push_back(more_values[next++]);
    }
    merged.push_back(values[i]);
  }
  return merged;
}

}  // namespace

double trapezoid_area(const Curve& curve) {
  double area = 0;
  for (std::size_t i = 0; i + 1 < curve.x.size(); ++i) {
    area += trapezoid(curve, i);
  }
  return area;
}

Curve trace_density(Distribution& distribution, Interval range) {
  const auto at = [&](Quantity quantity, const std::vector<double>& points) {
    return distribution.values(quantity, Precision::peak, points);
  };
  const double resolution = std::min(distribution.resolution(range.lo),
                                     distribution.resolution(range.hi));
  Curve curve{even_points(range, kEvenPoints), {}};
  sort_unique(curve.x);
  curve.y = at(Quantity::density, curve.x);
  if (curve.x.size() < 2 || even_points_suffice(curve, resolution)) {
    return curve;
  }

  std::vector<double> cdf = at(Quantity::lower_tail, curve.x);
  while (curve.x.size() < kMostPoints) {
    const std::vector<double> added = points_to_add(curve, cdf, distribution);
    if (added.empty()) break;
    cdf = interleave(curve.x, cdf, added, at(Quantity::lower_tail, added));
    curve.y = interleave(curve.x, curve.y, added, at(Quantity::density, added));
    curve.x = interleave(curve.x, curve.x, added, added);
  }
  return curve;
}

}  // namespace sandpile
