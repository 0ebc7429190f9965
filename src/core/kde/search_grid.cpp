#include "core/kde/search_grid.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "core/base/errors.h"

namespace sandpile {
namespace {

// The same as `limits$grid` in R.
constexpr double kMostSearchPoints = 1e7;

// Two modes are about a bandwidth apart at the least. The midpoints that are
// added afterwards halve these steps.
constexpr double kStepsPerBandwidth = 4;

// Where each kernel has less mass than this beyond it, their sum only falls
// towards the gap's one trough.
constexpr double kMassWithoutModes = 1e-4;

// With more values than this, no one value's kink makes a mode worth finding.
constexpr std::size_t kMostKinkedValues = 100000;

// Points of a lattice, at most `step` apart, within `reach` of the increasing
// `values`. The step is a power of two, so that neighbours share their points.
std::vector<double> lattice_near(const std::vector<double>& values, double step,
                                 double reach) {
  step = power_of_two_below(step);
  const double steps = std::ceil(reach / step);
  const double spacing = step * power_of_two_below(steps);
  std::vector<double> centres;
  for (const double value : values) {
    const double cell = std::nearbyint(value / spacing);
    const double centre =
        std::abs(cell) < 1 / kEpsilon ? cell * spacing : value;
    if (centres.empty() || centre > centres.back()) centres.push_back(centre);
  }
  // A value may be half of `spacing` from its centre.
  const auto each_way = static_cast<int>(std::ceil(1.5 * steps));
  if (static_cast<double>(centres.size()) * (2 * each_way + 1) >
      kMostSearchPoints)
    throw LimitError("search");
  std::vector<double> points;
  for (const double centre : centres) {
    for (int i = -each_way; i <= each_way; ++i)
      points.push_back(centre + step * i);
  }
  return points;
}

// The points and the ends of `extent`, brought within `limits` and put in
// order.
std::vector<double> ordered_within(std::vector<double> points, Interval extent,
                                   Interval limits) {
  points.insert(points.end(), {extent.lo, extent.hi});
  for (double& point : points) point = std::clamp(point, limits.lo, limits.hi);
  sort_unique(points);
  return points;
}

std::vector<double> with_midpoints(const std::vector<double>& points) {
  std::vector<double> all = {points.front()};
  for (std::size_t i = 1; i < points.size(); ++i)
    all.insert(all.end(),
               {Interval{points[i - 1], points[i]}.middle(), points[i]});
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

// One point between each pair of jumps, where the estimate is flat. Its values
// exactly at the jumps have no meaning.
std::vector<double> between_jumps(std::vector<double> jumps, double h,
                                  Interval bounds, Interval extent) {
  constexpr double kSameJump = 1e-9;  // Of h: closer ones differ by rounding.
  for (std::size_t i = jumps.size(); i-- > 0;)
    jumps.insert(jumps.end(),
                 {2 * bounds.lo - jumps[i], 2 * bounds.hi - jumps[i]});
  jumps = ordered_within(std::move(jumps), extent, extent);
  std::vector<double> points = {extent.lo};
  for (std::size_t i = 1; i < jumps.size(); ++i) {
    const Interval flat{jumps[i - 1], jumps[i]};
    if (flat.width() > kSameJump * h) points.push_back(flat.middle());
  }
  points.push_back(extent.hi);
  return points;
}

}  // namespace

std::vector<double> search_grid(const std::vector<double>& values,
                                const Kernel& kernel, double h, Interval bounds,
                                Interval extent) {
  std::vector<double> points;
  if (!kernel.is_gaussian() && values.size() <= kMostKinkedValues) {
    for (const double x : values)
      points.insert(points.end(), {x - h, x, x + h});
    if (kernel.is_flat())
      return between_jumps(std::move(points), h, bounds, extent);
  }
  const std::vector<double> lattice =
      lattice_near(values, h * kernel.sd() / kStepsPerBandwidth,
                   h * kernel.reach(kMassWithoutModes));
  points.insert(points.end(), lattice.begin(), lattice.end());
  return with_midpoints(ordered_within(std::move(points), extent, extent));
}

// These kernels have an sd of about sqrt(b) / 2 everywhere on the scale of the
// square root, or for two bounds its arcsine.
std::vector<double> asymmetric_search_grid(const std::vector<double>& values,
                                           double b, Interval bounds,
                                           Interval extent) {
  // That sd is only approximate, so the steps are finer and reach further.
  constexpr double kStepsPerSd = 2 * kStepsPerBandwidth;
  constexpr double kSdsReached = 5;
  const bool two_sided = std::isfinite(bounds.width());
  const double start = std::isfinite(bounds.lo) ? bounds.lo : bounds.hi;
  const double length =
      two_sided ? bounds.width() : (start == bounds.lo ? 1 : -1);

  std::vector<double> angles = values;
  for (double& x : angles) {
    const double root = std::sqrt((x - start) / length);
    x = two_sided ? std::asin(root) : root;
  }
  if (length < 0) std::reverse(angles.begin(), angles.end());
  const double sd = std::sqrt(b) / 2;
  std::vector<double> points =
      lattice_near(angles, sd / kStepsPerSd, kSdsReached * sd);
  for (double& x : points) {
    const double angle = std::max(x, 0.0);
    x = start +
        length * square(two_sided ? std::sin(std::min(angle, kPi / 2)) : angle);
  }
  return with_midpoints(ordered_within(std::move(points), extent, bounds));
}

}  // namespace sandpile
