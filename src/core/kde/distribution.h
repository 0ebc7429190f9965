#pragma once

#include <cstdint>
#include <vector>

#include "core/base/numeric.h"
#include "core/base/span.h"

namespace sandpile {

enum class Quantity : std::uint8_t {
  density,
  log_density,
  first_moment,  // Of a plain Kde only: its sum with u K(u) in place of K(u).

  lower_tail,
  upper_tail
};

// What errors are small beside. A logarithm is always computed for `value`.
enum class Precision : std::uint8_t {
  peak,  // The largest value; values below that error may come out as 0.
  value  // Each value itself, however far out; it may take a sort of the data.
};

// A continuous distribution on the line, evaluated in bulk. Grids and quantiles
// are written against this.
class Distribution {
 public:
  virtual ~Distribution() = default;

  // `points` must be finite.
  virtual void evaluate(Quantity quantity, Precision precision,
                        Span<const double> points, Span<double> out) = 0;

  // A finite interval outside which the mass is 0 or underflows.
  virtual Interval support() const = 0;

  // The distance from x within which the density cannot change much.
  virtual double resolution(double x) const = 0;

  std::vector<double> values(Quantity quantity, Precision precision,
                             Span<const double> points) {
    std::vector<double> out(points.size());
    evaluate(quantity, precision, points, out);
    return out;
  }
};

// The value at an infinite or missing point.
double limit_at(Quantity quantity, double point);

// As Distribution::evaluate(), but for infinite and missing points too.
void evaluate_anywhere(Distribution& distribution, Quantity quantity,
                       Precision precision, Span<const double> points,
                       Span<double> out);

// For each p strictly between 0 and 1, a point where the CDF reaches it: the
// first, if the density is 0 on a stretch.
std::vector<double> invert_cdf(Distribution& distribution,
                               Span<const double> probs, Precision precision);

}  // namespace sandpile
