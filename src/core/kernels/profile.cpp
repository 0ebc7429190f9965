#include "core/kernels/profile.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/numeric.h"

namespace sandpile {
namespace {

constexpr double kNormalPeak = 1 / (kSqrt2 * kSqrtPi);

double eighth_power(double x) { return square(square(square(x))); }

double scaled_normal_density(double u, double base) {
  return kNormalPeak * std::exp((base - u) * (base / 2 + u / 2));
}

}  // namespace

double normal_density(double z) { return scaled_normal_density(z, 0); }
double normal_upper_tail(double z) { return std::erfc(z / kSqrt2) / 2; }

GaussianProfile::GaussianProfile(int order)
    : Profile({kInfinity, 9, 1.0 / 8}), order_(order) {}

double GaussianProfile::value(double u, double base) const {
  if (order_ < 0) return normal_upper_tail(u) * std::exp(base * base / 2);
  const double density = scaled_normal_density(u, base);
  return order_ == 0 || density == 0 ? density : u * density;
}

Expansion GaussianProfile::expand(double u, double radius, double base) const {
  // derivatives[k] has the order k - 1.
  std::array<double, kMoments + 2> derivatives{};
  if (order_ < 0) derivatives[0] = -value(u, base);
  normal_derivatives(u, scaled_normal_density(u, base), kMoments + 1,
                     &derivatives[1]);
  const double sign = order_ == 0 ? 1 : -1;
  Expansion result{};
  for (std::size_t k = 0; k < kMoments; ++k) {
    result.coefficients[k] =
        sign * derivatives[k + 1 + order_] * kInverseFactorial[k];
  }
  // The Hermite polynomial of degree k is at most (u^2 + 4)^(k / 2), to k = 9.
  const double growth = std::sqrt(square(u + radius) + 4);
  result.error = scaled_normal_density(std::max(u - radius, base), base) *
                 eighth_power(growth * radius) * (order_ > 0 ? growth : 1) *
                 kInverseFactorial[kMoments];
  return result;
}

ExponentialProfile::ExponentialProfile(double intercept, double slope)
    : Profile({kInfinity, 28, 1.0 / 4}), intercept_(intercept), slope_(slope) {}

double ExponentialProfile::value(double u, double base) const {
  const double decay = std::exp(base - u);
  return decay > 0 ? (intercept_ + slope_ * u) * decay : 0;
}

Expansion ExponentialProfile::expand(double u, double radius,
                                     double base) const {
  double decay = std::exp(base - u);
  Expansion result{};
  for (std::size_t k = 0; k < kMoments; ++k) {
    const double line = intercept_ + slope_ * (u - static_cast<double>(k));
    result.coefficients[k] = line * decay * kInverseFactorial[k];
    decay = -decay;
  }
  result.error = (intercept_ + slope_ * (u + radius + kMoments)) *
                 std::exp(base - u + radius) * eighth_power(radius) *
                 kInverseFactorial[kMoments];
  return result;
}

CompactProfile::CompactProfile(Polynomial series)
    : Profile({1, 1, series.size() <= kMoments ? 1 : 1.0 / 16}),
      series_(std::move(series)),
      taylor_(series_.size()) {
  Polynomial derived = series_;
  for (std::size_t k = 0; k < kMoments; ++k) {
    const double sign = k % 2 == 0 ? 1 : -1;
    for (std::size_t j = 0; j < derived.size(); ++j) {
      taylor_[j][k] = sign * derived[j] * kInverseFactorial[k];
    }
    derived = derivative(derived);
  }
  for (const double term : derived) {
    remainder_ += std::abs(term) * kInverseFactorial[kMoments];
  }
}

double CompactProfile::value(double u, double /*base*/) const {
  return u < 1 ? evaluate(series_, 1 - u) : 0;
}

Expansion CompactProfile::expand(double u, double radius,
                                 double /*base*/) const {
  Expansion result{{}, remainder_ * eighth_power(radius)};
  for (auto row = taylor_.rbegin(); row != taylor_.rend(); ++row) {
    for (std::size_t k = 0; k < kMoments; ++k) {
      result.coefficients[k] = result.coefficients[k] * (1 - u) + (*row)[k];
    }
  }
  return result;
}

}  // namespace sandpile
