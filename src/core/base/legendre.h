#pragma once

#include <array>

#include "core/base/numeric.h"
#include "core/base/power_sums.h"

namespace sandpile {

// The eight-point Gauss-Legendre rule on [-1/2, 1/2].
constexpr std::array<double, kMoments> kLegendreNodes = {
    -0.48014492824876812, -0.39833323870681337, -0.26276620495816449,
    -0.09171732124782490, 0.09171732124782490,  0.26276620495816449,
    0.39833323870681337,  0.48014492824876812};
constexpr std::array<double, kMoments> kLegendreWeights = {
    0.05061426814518813, 0.11119051722668724, 0.15685332293894364,
    0.18134189168918099, 0.18134189168918099, 0.15685332293894364,
    0.11119051722668724, 0.05061426814518813};

// basis[k][i] is the coefficient of t^k in the polynomial that is 1 at node i
// and 0 at the others.
template <std::size_t N>
constexpr auto lagrange_basis(const std::array<double, N>& nodes) {
  std::array<std::array<double, N>, N> basis{};
  for (std::size_t i = 0; i < N; ++i) {
    basis[0][i] = 1;
    for (std::size_t j = 0; j < N; ++j) {
      for (std::size_t k = N; j != i && k-- > 0;) {
        const double lower = k > 0 ? basis[k - 1][i] : 0;
        basis[k][i] = (lower - nodes[j] * basis[k][i]) / (nodes[i] - nodes[j]);
      }
    }
  }
  return basis;
}

constexpr auto kLagrangeBasis = lagrange_basis(kLegendreNodes);

// The integral of a smooth function, by that rule on each of `panels`.
template <class Function>
double integrate(Function f, Interval range, int panels) {
  const double width = range.width() / panels;
  double sum = 0;
  for (int panel = 0; panel < panels; ++panel) {
    for (std::size_t i = 0; i < kMoments; ++i) {
      sum += kLegendreWeights[i] *
             f(range.lo + width * (panel + 0.5 + kLegendreNodes[i]));
    }
  }
  return sum * width;
}

}  // namespace sandpile
