#include "core/spline/edges.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sandpile {
namespace {

// An end may be an edge if its outermost rows are less than this many times as
// far apart as the next ones.
constexpr double kEdgeSpacing = 2;

// What an edge must gain in log probability: this, or the log of the sample's
// size if that is more.
constexpr double kLeastGain = 4;
// Each edge of a plain box needs less, once there are rows enough to show one.
constexpr double kBoxGain = 2.5;
constexpr double kBoxEdf = 4;
constexpr double kBoxRows = 30;

Ends<bool> crowded_ends(const Continuum& data) {
  const double share = std::min(0.125, 0.5 / std::sqrt(data.size()));
  const auto crowded = [&](double end, double near, double far) {
    return 3 * std::abs(near - end) < kEdgeSpacing * std::abs(far - near);
  };
  return {
      crowded(data.range().lo, data.quantile(share), data.quantile(4 * share)),
      crowded(data.range().hi, data.quantile(1 - share),
              data.quantile(1 - 4 * share))};
}

Ends<bool> ends_near(Interval bounds, const Continuum& data) {
  const Interval reach = soft_ends(data);
  return {reach.lo <= bounds.lo, reach.hi >= bounds.hi};
}

// Whether the fit still climbs as it passes the last row at a soft end, which a
// mesh that is coarse there can force on it.
bool climbs_past(const Model& model, Interval rows, std::size_t end) {
  if (model.mesh.hard[end]) return false;
  const std::vector<double>& knots = model.mesh.knots;
  const double x = end == 0 ? rows.lo : rows.hi;
  const auto j = static_cast<std::size_t>(
      std::upper_bound(knots.begin() + 1, knots.end() - 1, x) - knots.begin() -
      1);
  const double slope =
      slope_at(model.fit.spline()[j], (x - knots[j]) / model.mesh.width(j));
  return end == 0 ? slope < 0 : slope > 0;
}

}  // namespace

ChosenModel choose_edges(const Continuum& data, Bounds bounds) {
  const Ends<bool> likely =
      bounds.given ? ends_near(bounds.limits, data) : crowded_ends(data);
  Model best(data, likely, bounds);
  const double dispersion = best.dispersion();
  best.choose_stiffness(dispersion);
  if (bounds.given) return {std::move(best), dispersion};

  const bool box = likely[0] && likely[1] && best.fit.edf() < kBoxEdf &&
                   data.size() >= kBoxRows;
  const double gain =
      box ? kBoxGain : std::max(kLeastGain, std::log(data.size() / dispersion));
  const auto merit = [gain](const Model& model) {
    return model.score - (model.mesh.hard[0] ? gain : 0) -
           (model.mesh.hard[1] ? gain : 0);
  };
  for (const Ends<bool> hard :
       {Ends<bool>{true, false}, {false, true}, {false, false}}) {
    if (hard == likely || (hard[0] && !likely[0]) || (hard[1] && !likely[1]))
      continue;
    Model other(data, hard, bounds);
    other.choose_stiffness(dispersion);
    const auto spills = [&](std::size_t end) {
      return likely[end] && climbs_past(other, data.range(), end);
    };
    const bool better =
        best.fit.has_needle() == other.fit.has_needle()
            ? !spills(0) && !spills(1) && merit(other) > merit(best)
            : best.fit.has_needle();
    if (better) best = std::move(other);
  }
  return {std::move(best), dispersion};
}

}  // namespace sandpile
