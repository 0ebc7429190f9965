#pragma once

#include <array>
#include <cstddef>

namespace sandpile {

// The weighted sums of t^0 ... t^(N - 1) over some points t.
template <std::size_t N>
struct alignas(N * sizeof(double)) PowerSums {
  std::array<double, N> sums{};

  double weight() const { return sums[0]; }
  double operator[](std::size_t k) const { return sums[k]; }

  void add(double t, double weight) {
#pragma GCC unroll 8
    for (double& sum : sums) {
      sum += weight;
      weight *= t;
    }
  }

  PowerSums& operator+=(const PowerSums& other) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < N; ++k) sums[k] += other.sums[k];
    return *this;
  }

  // The sums for the points scale * t + offset, by the binomial theorem.
  PowerSums moved(double scale, double offset) const {
    PowerSums result;
    double power = 1;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < N; ++k) {
      result.sums[k] = sums[k] * power;
      power *= scale;
    }
#pragma GCC unroll 8
    for (std::size_t pass = 1; pass < N; ++pass) {
#pragma GCC unroll 8
      for (std::size_t k = N - 1; k >= pass; --k) {
        result.sums[k] += offset * result.sums[k - 1];
      }
    }
    return result;
  }
};

// Eight sums fill one cache line.
constexpr std::size_t kMoments = 8;
using Moments = PowerSums<kMoments>;

constexpr std::array<double, kMoments + 1> kInverseFactorial = {
    1.0,       1.0,       1.0 / 2,    1.0 / 6,    1.0 / 24,
    1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320};

}  // namespace sandpile
