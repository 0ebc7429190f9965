#include "core/spline/estimate.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/spline/areas.h"
#include "core/spline/blend.h"
#include "core/spline/continuum.h"
#include "core/spline/edges.h"
#include "core/spline/end_blocks.h"
#include "core/spline/finish.h"
#include "core/spline/ripples.h"

namespace sandpile {
namespace {

// Sizes are brought within these. Two rows are the fewest with a spread; by the
// other, the mesh limits the detail, and Newton's method still has digits.
constexpr Interval kSizes = {2, 1e9};

// With fewer rows, detail that the most probable fit lacks is single rows.
constexpr double kRowsForDetail = 30;

// One from which every value is at most a factor of two away, so that it can be
// subtracted exactly; or 0.
double origin_of(const std::vector<Lump>& lumps) {
  const Interval range{lumps.front().span.lo, lumps.back().span.hi};
  const double nearest = range.lo > 0 ? range.lo : range.hi;
  return range.width() < std::abs(nearest) / 2 ? nearest : 0;
}

Interval shifted(Interval range, double by) {
  return {range.lo + by, range.hi + by};
}

void shift(std::vector<Lump>& lumps, double by) {
  for (Lump& lump : lumps) lump.span = shifted(lump.span, by);
}

bool has_spread(const Grain& grain) {
  return !grain.blocks.empty() || grain.loose.size() > 1 ||
         (grain.loose.size() == 1 && !grain.loose[0].is_point());
}

// A point mass just past the end of the other rows is a floor or a cap.
Interval limits_set_by(const std::vector<Lump>& atoms, const Continuum& data) {
  const Interval reach = soft_ends(data);
  Interval limits = kWholeLine;
  if (atoms.empty()) return limits;
  const Interval ends{atoms.front().centre(), atoms.back().centre()};
  if (ends.lo >= reach.lo && ends.lo <= data.range().lo) limits.lo = ends.lo;
  if (ends.hi <= reach.hi && ends.hi >= data.range().hi) limits.hi = ends.hi;
  return limits;
}

// With an area of about 1, in the data's units.
LogSpline as_density(Blend blend, const Model& model, double rows) {
  // A density has no freedom in its area, whose logarithm varies by 1 / rows.
  for (CubicMatrix& covariance : blend.covariances)
    covariance[0][0] -= 1 / rows;
  const double log_area = std::log(model.unit) + std::log(rows);
  for (Cubic& g : blend.cubics) g[0] -= log_area;
  return {0, model.mesh.knots, std::move(blend.cubics),
          std::move(blend.covariances), model.mesh.support};
}

}  // namespace

DensityEstimate estimate_density(std::vector<Lump> lumps,
                                 const DensityRequest& request,
                                 const Engine& engine) {
  const double total = total_of(lumps, &Lump::mass);
  Grain grain =
      find_grain(lumps, request.atoms, request.bounds.value_or(kWholeLine));
  // A value or two that nothing repeats are no point masses, but a tiny sample.
  if (grain.atoms.size() == 2 && lumps.size() == 2 &&
      request.atoms.given.empty() && lumps[0].count + lumps[1].count == 2) {
    grain.loose = std::exchange(grain.atoms, {});
  }
  if (!has_spread(grain) && !grain.loose.empty()) {
    const Lump lone = std::exchange(grain.loose, {}).front();
    grain.atoms.insert(
        std::partition_point(
            grain.atoms.begin(), grain.atoms.end(),
            [&](const Lump& atom) { return atom.span.lo < lone.span.lo; }),
        lone);
  }
  DensityEstimate result{grain, total_of(grain.loose, &Lump::mass) +
                                    total_of(grain.blocks, &Lump::mass)};
  result.grain.loose = result.grain.blocks = {};
  if (!has_spread(grain)) return result;

  const double origin = origin_of(lumps);
  for (std::vector<Lump>* some :
       {&lumps, &grain.loose, &grain.blocks, &grain.atoms})
    shift(*some, -origin);
  trim_end_blocks(grain, lumps);
  const std::vector<Lump> atoms = grain.atoms;
  const Interval limits = shifted(request.bounds.value_or(kWholeLine), -origin);
  const bool heaped = grain.heaps > 0;
  const double copies = grain.copies;
  const double size = request.size * (result.continuous_mass / total) / copies;
  const Continuum data(lumps, std::move(grain),
                       std::clamp(size, kSizes.lo, kSizes.hi), limits);

  const Bounds bounds{request.bounds ? limits : limits_set_by(atoms, data),
                      request.bounds.has_value()};
  auto [model, dispersion] = choose_edges(data, bounds);
  Blend blend = blend_fits(
      model, dispersion == 1 && !heaped && data.size() >= kRowsForDetail,
      request.smooth, engine);
  result.edf = blend.edf;
  result.size = data.size() / dispersion;
  LogSpline spline = as_density(std::move(blend), model, result.size);
  level_ripples(
      spline,
      result.size / std::pow(std::min(request.smooth, 1.0), kStiffnessPower),
      request.least_peak);
  result.spline = finished(std::move(spline), data.range());
  result.spline->origin = origin;
  result.spline->support =
      request.bounds.value_or(shifted(result.spline->support, origin));
  result.range = shifted(data.range(), origin);
  result.dispersion = dispersion * copies;
  return result;
}

Curve log_outline(const DensityEstimate& estimate) {
  // Each tail that is left undrawn holds at most this share, and this many
  // rows.
  constexpr double kUndrawnShare = 1e-3;
  constexpr double kUndrawnRows = 0.05;
  // A bound is shown if the curve comes within this share of its width.
  constexpr double kNearBound = 0.1;
  if (!estimate.spline) return {};
  const LogSpline& spline = *estimate.spline;
  const Areas areas(spline);
  const double tail = std::min(kUndrawnShare, kUndrawnRows / estimate.size);
  Interval ends = estimate.range;
  ends.widen({areas.quantile(tail), areas.quantile(1 - tail)});
  const double near = kNearBound * ends.width();
  if (std::abs(spline.support.lo - ends.lo) < near) ends.lo = spline.support.lo;
  if (std::abs(spline.support.hi - ends.hi) < near) ends.hi = spline.support.hi;
  Curve curve{areas.outline(ends), {}};
  curve.y.reserve(curve.x.size());
  for (const double x : curve.x) curve.y.push_back(spline.log_density(x));
  return curve;
}

}  // namespace sandpile
