#include "core/bandwidth/asymmetric_cv.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <utility>

#include "core/bandwidth/search.h"
#include "core/bandwidth/tie_guard.h"
#include "core/base/errors.h"

namespace sandpile {
namespace {

// Merged points serve a kernel this many times as wide as their groups.
constexpr double kResolved = 16;

// Below this, or this share of the largest, b is lost in rounding.
constexpr double kLeastB = 1e-12;

// Each risk is a pass over the points, and b goes as the square of a bandwidth,
// so the search is coarse: its depth, look past the best, step and tolerance.
constexpr double kDepthOfB = 8;
constexpr double kLookPastB = 4;
constexpr double kStepOfB = 2;
constexpr double kToleranceOfB = 0.02;

// The search reads the points once for each b, so close ones are merged: those
// whose angles agree to this share.
constexpr double kMergedShare = 0x1p-12;

Tally merge_close(const Tally& points, const Engine& engine) {
  struct Sums {
    double weight = 0;
    double moment = 0;
  };
  std::unordered_map<std::uint64_t, Sums> groups;
  for_each_index(engine, points.size(), [&](std::size_t i) {
    const std::uint64_t bits = bits_of(points.values[i]);
    Sums& sums = groups[bits >> (52 + std::ilogb(kMergedShare))];
    sums.weight += points.weights[i];
    sums.moment += points.weights[i] * points.values[i];
  });
  Tally merged;
  for (const auto& [key, sums] : groups) {
    merged.values.push_back(sums.moment / sums.weight);
    merged.weights.push_back(sums.weight);
  }
  return merged;
}

Selection search(Family family, const Problem& problem) {
  const Sample& sample = problem.sample;
  Angles angles(sample, problem.bounds, problem.engine);
  if (angles.inside == 0) throw LimitError("area");
  // Points on a bound add no area, so they cannot speak for any b.
  const double n =
      std::max(sample.size() * angles.inside / sample.finite.weight, 2.0);
  angles.on_bound = {0, 0};
  // Copied without its points, which may be many.
  auto halves = std::exchange(angles.halves, {});
  Angles merged = angles;
  angles.halves = std::move(halves);
  double coarsest = 0;
  for (std::size_t side = 0; side < merged.halves.size(); ++side) {
    Tally& half = merged.halves[side];
    half = merge_close(angles.halves[side], problem.engine);
    for (const double angle : half.values)
      coarsest = std::max(coarsest, angle * kMergedShare);
  }

  // The b that gives the kernel a certain sd at the mean of the data.
  const Place centre = angles.place_of(sample.mean);
  const auto b_for = [&](double sd) {
    const double mapped = sd / angles.length();
    return mapped / centre.from_start * mapped / std::min(centre.from_end, 1.0);
  };
  const double top = std::min(b_for(2 * sample.sd),
                              angles.two_sided ? 1 : 2 * centre.from_start);
  const double floor = b_for(problem.least_bw);
  const Scan scan{top, top / kDepthOfB, floor, top, kLookPastB, kStepOfB};
  Selection selection = minimise(
      [&](double b) {
        if (b < kLeastB * top || (angles.two_sided && b < kLeastB))
          throw LimitError("scale");
        const bool resolved = coarsest < std::sqrt(b) / kResolved;
        return AsymmetricSums(resolved ? merged : angles, family, b,
                              problem.engine)
            .risk(n);
      },
      scan, {kToleranceOfB});
  // Flat data are best served by the widest kernel.
  if (selection.bw >= top) selection.at_range_end = false;
  return selection;
}

}  // namespace

Selection asymmetric_cv(Family family, const Problem& problem) {
  return select_despite_ties(
      [family](const Problem& part) { return search(family, part); },
      TiePolicy::discount, problem);
}

}  // namespace sandpile
