#pragma once

#include <cstdint>

#include "core/base/simd.h"

namespace sandpile {

// Exponents are raised to this, so that no product is ever subnormal.
constexpr double kLeastExponent = -600;

constexpr double kLog2 = 0.69314718055994530942;

// Replaces each lane, which must be under 700, by its exponential, to 3e-13.
template <class L>
SANDPILE_VECTOR_FUNCTION void exponentiate(typename L::Doubles& x) {
  using Doubles = typename L::Doubles;
  using Bits = typename VectorOf<std::uint64_t, L::count>::Aligned;
  // Adding this leaves a whole number, plus the bias, in the lowest bits.
  constexpr double kRounder = 0x1.8p52 + 1023;
  const Doubles least = Doubles{} + kLeastExponent;
  x = x > least ? x : least;
  const Doubles whole = x * (1 / kLog2) + kRounder;
  const Doubles r = x - (whole - kRounder) * kLog2;
  const Doubles r2 = r * r;
  const Doubles even =
      1 +
      r2 * (1.0 / 2 +
            r2 * (1.0 / 24 + r2 * (1.0 / 720 +
                                   r2 * (1.0 / 40320 + r2 * (1.0 / 3628800)))));
  const Doubles odd =
      1 + r2 * (1.0 / 6 +
                r2 * (1.0 / 120 + r2 * (1.0 / 5040 + r2 * (1.0 / 362880))));
  x = (even + r * odd) *
      reinterpret_cast<Doubles>(reinterpret_cast<Bits>(whole) << 52);
}

// Replaces each lane, a positive normal number, by its logarithm, to 1e-13.
template <class L>
SANDPILE_VECTOR_FUNCTION void take_logarithm(typename L::Doubles& x) {
  using Doubles = typename L::Doubles;
  using Bits = typename VectorOf<std::uint64_t, L::count>::Aligned;
  constexpr std::uint64_t kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kRootOfHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
  const auto bits = reinterpret_cast<Bits>(x);
  const Bits exponent = (bits + (kOne - kRootOfHalf)) >> 52;
  const auto mantissa =
      reinterpret_cast<Doubles>(bits - (exponent << 52) + kOne);
  const Doubles s = (mantissa - 1) / (mantissa + 1);
  Doubles series{};
#pragma GCC unroll 8
  for (int k = 15; k > 0; k -= 2) series = series * (s * s) + 2.0 / k;
  x = s * series + kLog2 * (reinterpret_cast<Doubles>(exponent | kTwoTo52) -
                            (0x1p52 + 1023));
}

// The sum of a[i] * b[i]; `size` is a multiple of the number of lanes.
template <class L>
SANDPILE_VECTOR_FUNCTION double dot(const double* a, const double* b,
                                    std::size_t size) {
  typename L::Doubles sum{};
  for (std::size_t i = 0; i < size; i += L::count) {
    typename L::Doubles left;
    typename L::Doubles right;
    L::load(left, a + i);
    L::load(right, b + i);
    sum += left * right;
  }
  return L::sum(sum);
}

}  // namespace sandpile
