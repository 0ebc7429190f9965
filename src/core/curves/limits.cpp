#include "core/curves/limits.h"

#include <algorithm>
#include <cmath>

#include "core/base/solve.h"

namespace sandpile {
namespace {

// The upper limit of the odds. The cube root of a gamma variable is close to
// normal, which makes this the root of a quadratic.
double greatest_odds(double hits, double misses, double z) {
  const double hit_variance = 1 / (9 * (hits + 1));
  const double miss_variance = 1 / (9 * misses);
  const double hit_mean = 1 - hit_variance;
  const double miss_mean = 1 - miss_variance;
  if (!(miss_mean > z * std::sqrt(miss_variance))) return kInfinity;
  const double lead = square(miss_mean) - miss_variance * z * z;
  const double spread = hit_variance * lead + miss_variance * square(hit_mean);
  const double root = (hit_mean * miss_mean + z * std::sqrt(spread)) / lead;
  return (hits + 1) / misses * root * square(root);
}

// So many slices find the envelope to within 0.001 of its width.
constexpr int kSlices = 64;

// One heavy weight can leave no more than this many rows beside its own.
constexpr double kFewestOthers = 1e-3;

}  // namespace

Interval proportion_limits(double share, double size, double z, double doubt) {
  const double fewest = size * std::clamp(share - doubt, 0.0, 1.0);
  const double most = size * std::clamp(share + doubt, 0.0, 1.0);
  return {1 / (1 + greatest_odds(size - fewest, fewest, z)),
          1 / (1 + 1 / greatest_odds(most, size - most, z))};
}

NormalEnvelope::NormalEnvelope(double size,
                               const std::vector<double>& chi_squared) {
  // Bartlett's correction: the statistic's mean exceeds its freedoms by this.
  const double excess = 11 / (6 * std::max(size - 1, kFewestOthers));
  // With very few rows it would make the whole curve's band the narrower.
  double allowed = 0;
  for (std::size_t k = 0; k < chi_squared.size(); ++k) {
    const auto freedoms = static_cast<double>(k + 1);
    allowed =
        std::max(allowed, chi_squared[k] * (1 + excess / freedoms) / size);
  }
  // What a log sharpness leaves of that, for the square of the mean's shift.
  const auto left = [&](double s) {
    return allowed - (std::expm1(2 * s) - 2 * s);
  };
  const double widest =
      find_switch([&](double s) { return left(s) > 0; }, {-1 - allowed, 0}).hi;
  const double sharpest =
      find_switch([&](double s) { return left(s) < 0; }, {0, 1 + allowed}).lo;
  for (int i = 0; i <= kSlices; ++i) {
    // Closer together at the ends, where the shift changes fastest.
    const double along = (1 - std::cos(kPi * i / kSlices)) / 2;
    const double s = widest + along * (sharpest - widest);
    slices_.push_back({s, std::exp(s), std::sqrt(std::max(left(s), 0.0))});
  }
}

Interval NormalEnvelope::at(double x) const {
  Interval logs{kInfinity, -kInfinity};
  for (const Slice& slice : slices_) {
    const double away = slice.sharpness * std::abs(x);
    const double nearest = std::max(away - slice.shift, 0.0);
    logs.widen({slice.log_sharpness - square(away + slice.shift) / 2,
                slice.log_sharpness - square(nearest) / 2});
  }
  constexpr double kPeak = 1 / (kSqrt2 * kSqrtPi);
  return {kPeak * std::exp(logs.lo), kPeak * std::exp(logs.hi)};
}

}  // namespace sandpile
