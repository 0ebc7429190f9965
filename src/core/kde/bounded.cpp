#include "core/kde/bounded.h"

#include <algorithm>

#include "core/base/errors.h"

namespace sandpile {

void Bounded::evaluate(Quantity quantity, Precision precision,
                       Span<const double> points, Span<double> out) {
  const bool is_tail =
      quantity == Quantity::lower_tail || quantity == Quantity::upper_tail;
  // On a bound, a tail's mass is known exactly.
  const auto is_inside = [&](double x) {
    return is_tail ? x > bounds_.lo && x < bounds_.hi
                   : x >= bounds_.lo && x <= bounds_.hi;
  };
  std::vector<double> inside;
  for (const double x : points) {
    if (is_inside(x)) inside.push_back(x);
  }
  const std::vector<double> values =
      is_tail ? tail(quantity, precision, inside)
              : density(quantity == Quantity::log_density, precision, inside);
  std::size_t next = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (is_inside(points[i])) {
      out[i] = is_tail ? std::clamp(values[next], 0.0, 1.0) : values[next];
      ++next;
    } else {
      out[i] =
          limit_at(quantity, points[i] <= bounds_.lo ? -kInfinity : kInfinity);
    }
  }
}

double Bounded::checked_area(double area) {
  if (!(area > 1e-5)) throw LimitError("area");
  return area;
}

}  // namespace sandpile
