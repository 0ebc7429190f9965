#include "core/kde/distribution.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace sandpile {
namespace {

// Errors that are small beside 1 are not small beside a lesser mass than this.
constexpr double kRemoteMass = 1e-6;

// One quantile's search: Newton's method on the logarithm of a tail's mass,
// kept within a bracket.
struct Search {
  std::size_t index;
  double mass;
  Interval bracket;
  double x;
  double last_step;

  // `direction` is 1 for the lower tail and -1 for the upper. True when done.
  bool advance(double tail, double density, double direction,
               double resolution) {
    (direction * (tail - mass) >= 0 ? bracket.hi : bracket.lo) = x;
    const double step = direction * std::log(mass / tail) * tail / density;
    const double tolerance = 1e-12 * std::min(resolution, tail / density);
    if (std::abs(step) <= tolerance || x + step == x) return true;

    const bool trusted = x + step > bracket.lo && x + step < bracket.hi &&
                         std::abs(step) < last_step / 2;
    const double next = trusted ? x + step : bracket.middle();
    if (next <= bracket.lo || next >= bracket.hi) {
      x = bracket.hi;
      return true;
    }
    last_step = trusted ? std::abs(step) : bracket.width();
    x = next;
    return false;
  }
};

// A tail's mass at points so close that little of it lies between any two, even
// if a long tail leaves the bulk a speck of the support.
Curve tail_table(Distribution& distribution, Quantity tail) {
  constexpr std::size_t kSteps = 1024;
  constexpr double kHeaviestStep = 16.0 / kSteps;
  constexpr int kMostRefinements = 4;
  std::vector<double> x = even_points(distribution.support(), kSteps);
  for (int round = 0;; ++round) {
    const auto masses = distribution.values(tail, Precision::peak, x);
    for (std::size_t i = 1; i < masses.size() && round < kMostRefinements;
         ++i) {
      const double held = std::abs(masses[i] - masses[i - 1]);
      if (!(held > kHeaviestStep)) continue;
      const std::vector<double> cuts = even_points(
          {x[i - 1], x[i]}, static_cast<std::size_t>(held * kSteps));
      x.insert(x.end(), cuts.begin(), cuts.end());
    }
    if (x.size() == masses.size()) return {x, masses};
    sort_unique(x);
  }
}

// Many searches repay a table of the tail's mass, from which each starts close.
void start_from_table(Distribution& distribution, Quantity tail,
                      std::vector<Search>& searches) {
  const auto [x, masses] = tail_table(distribution, tail);
  const bool rising = tail == Quantity::lower_tail;
  for (Search& search : searches) {
    const auto after = std::partition_point(
        masses.begin() + 1, masses.end() - 1,
        [&](double mass) { return (mass < search.mass) == rising; });
    const std::size_t i = after - masses.begin();
    const double along =
        (search.mass - masses[i - 1]) / (masses[i] - masses[i - 1]);
    if (along > 0 && along < 1) search.x = x[i - 1] + along * (x[i] - x[i - 1]);
  }
}

void run_searches(Distribution& distribution, Quantity tail,
                  Precision precision, std::vector<Search> searches,
                  std::vector<double>& result) {
  const double direction = tail == Quantity::lower_tail ? 1 : -1;
  if (searches.size() > 1000) start_from_table(distribution, tail, searches);
  while (!searches.empty()) {
    std::vector<double> points;
    points.reserve(searches.size());
    for (const Search& search : searches) points.push_back(search.x);
    const auto tails = distribution.values(tail, precision, points);
    const auto densities =
        distribution.values(Quantity::density, precision, points);
    std::size_t open = 0;
    for (std::size_t i = 0; i < searches.size(); ++i) {
      Search& search = searches[i];
      if (search.advance(tails[i], densities[i], direction,
                         distribution.resolution(search.x))) {
        result[search.index] = search.x;
      } else {
        searches[open++] = search;
      }
    }
    searches.resize(open);
  }
}

}  // namespace

double limit_at(Quantity quantity, double point) {
  if (std::isnan(point)) return point;
  if (quantity == Quantity::log_density) return -kInfinity;
  if (quantity == Quantity::lower_tail) return point > 0 ? 1 : 0;
  if (quantity == Quantity::upper_tail) return point < 0 ? 1 : 0;
  return 0;
}

void evaluate_anywhere(Distribution& distribution, Quantity quantity,
                       Precision precision, Span<const double> points,
                       Span<double> out) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  if (std::all_of(points.begin(), points.end(), is_finite)) {
    return distribution.evaluate(quantity, precision, points, out);
  }
  std::vector<double> finite;
  std::copy_if(points.begin(), points.end(), std::back_inserter(finite),
               is_finite);
  const auto values = distribution.values(quantity, precision, finite);
  std::size_t next = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    out[i] =
        is_finite(points[i]) ? values[next++] : limit_at(quantity, points[i]);
  }
}

std::vector<double> invert_cdf(Distribution& distribution,
                               Span<const double> probs, Precision precision) {
  const Interval support = distribution.support();
  std::vector<double> result(probs.size());
  for (const Quantity tail : {Quantity::lower_tail, Quantity::upper_tail}) {
    // Only the remote searches pay for the precision that they need.
    std::vector<Search> central;
    std::vector<Search> remote;
    for (std::size_t i = 0; i < probs.size(); ++i) {
      if ((probs[i] <= 0.5) != (tail == Quantity::lower_tail)) continue;
      const double mass = std::min(probs[i], 1 - probs[i]);
      (mass < kRemoteMass ? remote : central)
          .push_back({i, mass, support, support.middle(), kInfinity});
    }
    run_searches(distribution, tail, precision, std::move(central), result);
    run_searches(distribution, tail, Precision::value, std::move(remote),
                 result);
  }
  return result;
}

}  // namespace sandpile
