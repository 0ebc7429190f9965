#pragma once

#include <cmath>
#include <cstddef>

#include "core/base/numeric.h"
#include "core/cells/pair_sums.h"

namespace sandpile {

// The size of the normal density's derivative of even `order` at 0.
inline double normal_derivative_at_zero(std::size_t order) {
  double value = 1 / (kSqrt2 * kSqrtPi);
  for (std::size_t k = 1; k < order; k += 2) value *= static_cast<double>(k);
  return value;
}

// The size of psi of even `order` for the standard normal density.
inline double normal_psi(std::size_t order) {
  return normal_derivative_at_zero(order) /
         std::pow(kSqrt2, static_cast<double>(order + 1));
}

// The best scale for estimating psi of `order`, given the size of the next psi.
inline double pilot_scale(std::size_t order, double next_psi, double n) {
  return std::pow(2 * normal_derivative_at_zero(order) / (n * next_psi),
                  1 / static_cast<double>(order + 3));
}

// The size of psi of `order`, estimated in two stages from a normal reference
// whose sd is the unit of `pairs`.
inline double two_stage_psi(PairSums& pairs, std::size_t order, double n) {
  double psi = normal_psi(order + 4);
  for (const std::size_t stage : {order + 2, order}) {
    psi = std::abs(pairs.psi(stage, pilot_scale(stage, psi, n)));
  }
  return psi;
}

}  // namespace sandpile
