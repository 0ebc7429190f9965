#include "core/kde/grid.h"

#include <algorithm>
#include <cmath>
#include <iterator>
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

bool can_split(Interval gap) {
  return gap.middle() > gap.lo && gap.middle() < gap.hi;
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
// up however narrow the spike is. Once no miss can be seen, the largest are
// mended only while they add up to too much; in a ragged tail most cancel.
std::vector<std::size_t> gaps_to_split(const Curve& curve,
                                       const std::vector<double>& cdf,
                                       const Distribution& distribution) {
  const double height = kHeightTolerance * peak_of(curve);
  std::vector<double> misses(curve.x.size() - 1);
  std::vector<std::size_t> gaps;
  double drift = 0;
  Interval drifts{0, 0};
  for (std::size_t i = 0; i < misses.size(); ++i) {
    const Interval gap{curve.x[i], curve.x[i + 1]};
    const double mass = cdf[i + 1] - cdf[i];
    const double excess = trapezoid(curve, i) - mass;
    misses[i] = std::abs(excess);
    drift += excess;
    drifts.widen({drift, drift});
    const double resolution = distribution.resolution(gap.middle());
    if (gap.width() > resolution / 16 && can_split(gap) &&
        (misses[i] > height * std::min(gap.width(), 2 * resolution) ||
         mass > 1.0 / 64))
      gaps.push_back(i);
  }
  if (!gaps.empty() || drifts.width() <= kAreaTolerance) return gaps;
  const double too_much = least_intolerable(misses);
  for (std::size_t i = 0; i < misses.size(); ++i) {
    if (!(misses[i] < too_much)) gaps.push_back(i);
  }
  return gaps;
}

std::vector<double> points_to_add(const Curve& curve,
                                  const std::vector<double>& cdf,
                                  const Distribution& distribution) {
  std::vector<double> added;
  for (const std::size_t i : gaps_to_split(curve, cdf, distribution)) {
    const Interval gap{curve.x[i], curve.x[i + 1]};
    const bool wide = gap.width() > 8 * distribution.resolution(gap.middle());
    for (const double x : even_points(gap, wide ? 9 : 3)) {
      if (x > gap.lo && x < gap.hi) added.push_back(x);
    }
  }
  added.erase(std::unique(added.begin(), added.end()), added.end());
  return added;
}

// Where each of the increasing points `added` goes among the increasing `x`.
std::vector<std::size_t> places_among(const std::vector<double>& x,
                                      const std::vector<double>& added) {
  std::vector<std::size_t> places(added.size());
  std::size_t place = 0;
  for (std::size_t i = 0; i < added.size(); ++i) {
    while (x[place] < added[i]) ++place;
    places[i] = place;
  }
  return places;
}

void insert_at(const std::vector<std::size_t>& places,
               const std::vector<double>& added, std::vector<double>& values) {
  std::size_t end = values.size();
  values.resize(end + added.size());
  double* const all = values.data();
  for (std::size_t i = added.size(); i-- > 0;) {
    std::copy_backward(all + places[i], all + end, all + end + i + 1);
    all[places[i] + i] = added[i];
    end = places[i];
  }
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
    const std::vector<std::size_t> places = places_among(curve.x, added);
    insert_at(places, at(Quantity::lower_tail, added), cdf);
    insert_at(places, at(Quantity::density, added), curve.y);
    insert_at(places, added, curve.x);
  }
  return curve;
}

}  // namespace sandpile
