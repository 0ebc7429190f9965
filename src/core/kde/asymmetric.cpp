#include "core/kde/asymmetric.h"

#include <algorithm>
#include <cmath>

namespace sandpile {

Asymmetric::Asymmetric(const Sample& sample, Interval bounds, Family family,
                       double b, const Engine& engine)
    : Bounded(bounds),
      angles_(sample, bounds, engine),
      b_(b),
      sums_(angles_, family, b, engine),
      edges_(sums_.panel_edges()),
      panels_(
          [this](const std::vector<double>& distances) {
            std::vector<Place> places;
            places.reserve(distances.size());
            for (const double t : distances)
              places.push_back({t, angles_.two_sided ? 1 - t : kInfinity});
            std::vector<double> values = sums_.logs_at(places, false);
            for (double& value : values) value = std::exp(value);
            return values;
          },
          edges_),
      area_(checked_area(panels_.total())) {}

Interval Asymmetric::support() const {
  const Interval limits = bounds();
  if (angles_.two_sided) return limits;
  if (std::isinf(limits.hi)) return {limits.lo, limits.lo + edges_.back()};
  return {limits.hi - edges_.back(), limits.hi};
}

double Asymmetric::resolution(double x) const {
  const Place place = angles_.place_of(x);
  const double spread = place.from_start * std::min(place.from_end, 1.0);
  return angles_.length() *
         (std::sqrt(b_) * std::sqrt(std::max(spread, 0.0)) + b_);
}

std::vector<double> Asymmetric::density(bool logarithm, Precision /*precision*/,
                                        const std::vector<double>& points) {
  std::vector<Place> places;
  places.reserve(points.size());
  for (const double x : points) {
    Place place = angles_.place_of(x);
    // Any further, and the kernel's shape would overflow.
    place.from_start = std::min(place.from_start, 1e300 * b_);
    places.push_back(place);
  }
  std::vector<double> values = sums_.logs_at(places, logarithm);
  const double log_scale = std::log(area_) + std::log(angles_.length());
  for (double& value : values)
    value = logarithm ? value - log_scale : std::exp(value - log_scale);
  return values;
}

std::vector<double> Asymmetric::tail(Quantity side, Precision /*precision*/,
                                     const std::vector<double>& points) {
  const bool from_start =
      (side == Quantity::lower_tail) == std::isfinite(bounds().lo);
  std::vector<double> masses;
  masses.reserve(points.size());
  for (const double x : points) {
    const double share =
        panels_.integral_to(angles_.place_of(x).from_start) / area_;
    masses.push_back(from_start ? share : 1 - share);
  }
  return masses;
}

}  // namespace sandpile
