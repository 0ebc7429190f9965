#pragma once

// The window that shares a point among six nodes of an even lattice. With B the
// quintic B-spline, it is B + B'' / 33 + B'''' / 7920, which interpolates a
// smooth function several times more closely than B does.

#include <array>
#include <cstddef>

namespace sandpile {

constexpr std::size_t kTaps = 6;
using Taps = std::array<double, kTaps>;

// Element [p][k] is the coefficient of t^p in the weight of node k, for a point
// that is t past the middle of the nodes.
constexpr std::array<Taps, kTaps> window_polynomials() {
  constexpr Taps kSixthDifference = {1, -6, 15, -20, 15, -6};
  constexpr Taps kFactorials = {1, 1, 2, 6, 24, 120};
  constexpr Taps kOfDerivative = {1, 0, 1.0 / 33, 0, 1.0 / 7920, 0};
  std::array<Taps, kTaps> weights{};
  for (std::size_t k = 0; k < kTaps; ++k) {
    // B is the sixth difference of x^5 / 5!, cut off below 0.
    for (std::size_t j = 0; j + k < kTaps; ++j) {
      const double x = static_cast<double>(kTaps - j - k) - 0.5;
      double term = kSixthDifference[j];
      for (std::size_t power = 0; power < kTaps; ++power, term *= x) {
        for (std::size_t p = 0; p + power < kTaps; ++p) {
          weights[p][k] += kOfDerivative[kTaps - 1 - power - p] * term /
                           (kFactorials[power] * kFactorials[p]);
        }
      }
    }
  }
  return weights;
}

// The window blurs what it spreads. To undo that, a smooth function is replaced
// by the sum of its even derivatives, per node, times these. They are the
// series in -w^2 of the reciprocal of the window's Fourier transform,
// (sin(w / 2) / (w / 2))^6 (1 - w^2 / 33 + w^4 / 7920).
constexpr std::array<double, 8> kSharpening = {1,
                                               -0.28030303030303,
                                               0.0417011019283747,
                                               -0.00438634674171864,
                                               0.000366576265258334,
                                               -2.59302715367519e-05,
                                               1.61492363788743e-06,
                                               -9.09466916854869e-08};

}  // namespace sandpile
