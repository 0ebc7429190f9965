#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/base/polynomial.h"
#include "core/base/power_sums.h"

namespace sandpile {

struct Expansion {
  std::array<double, kMoments> coefficients;  // Taylor's.
  double error;  // Bounds what they leave out, over the radius asked for.
};

// One side of a kernel, or of a function derived from it: never negative,
// smooth on [0, support), never much higher beyond 1 than it has been, and 0
// from `support` on, which is 1 or infinite.
//
// Far in a tail the values underflow, so they can be asked for as multiples of
// exp(log_envelope(base)), for any `base` up to u. A base of 0 changes nothing.
class Profile {
 public:
  struct Extent {
    double support;
    double reach;  // Beyond it, values are under 1e-11 of the largest.
    double piece;  // Over a width this small, one expansion always suffices.
  };

  explicit Profile(Extent extent) : extent_(extent) {}
  virtual ~Profile() = default;

  const Extent& extent() const { return extent_; }
  virtual double value(double u, double base) const = 0;
  virtual Expansion expand(double u, double radius, double base) const = 0;
  virtual double log_envelope(double u) const = 0;

 private:
  Extent extent_;
};

// (-1)^order times that derivative of the normal density, for an order of 0 or
// 1; the upper tail for an order of -1.
class GaussianProfile final : public Profile {
 public:
  explicit GaussianProfile(int order);

  double value(double u, double base) const override;
  Expansion expand(double u, double radius, double base) const override;
  double log_envelope(double u) const override { return -u * u / 2; }

 private:
  int order_;
};

// (intercept + slope * u) exp(-u).
class ExponentialProfile final : public Profile {
 public:
  ExponentialProfile(double intercept, double slope);

  double value(double u, double base) const override;
  Expansion expand(double u, double radius, double base) const override;
  double log_envelope(double u) const override { return -u; }

 private:
  double intercept_;
  double slope_;
};

// A power series in v = 1 - u. In that form nothing cancels near the edge of
// the support, where the logarithm of a density needs every digit.
class CompactProfile final : public Profile {
 public:
  explicit CompactProfile(Polynomial series);

  double value(double u, double base) const override;
  Expansion expand(double u, double radius, double base) const override;
  double log_envelope(double /*u*/) const override { return 0; }

 private:
  Polynomial series_;
  // For each power of v, its share in each Taylor coefficient.
  std::vector<std::array<double, kMoments>> taylor_;
  double remainder_ = 0;
};

// Writes the normal density's derivatives of orders 0 ... count - 1 at z, given
// its value there.
inline void normal_derivatives(double z, double density, std::size_t count,
                               double* out) {
  double previous = 0;
  for (std::size_t k = 0; k < count; ++k) {
    out[k] = density;
    density = -z * density - static_cast<double>(k) * previous;
    previous = out[k];
  }
}

double normal_density(double z);
double normal_upper_tail(double z);

}  // namespace sandpile
