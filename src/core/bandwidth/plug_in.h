#pragma once

#include "core/bandwidth/selection.h"
#include "core/bandwidth/standardised.h"

namespace sandpile {

// Gaussian bandwidths from an estimate of the density's curvature.

// The bandwidth that minimises the asymptotic error, for a curvature psi_4.
inline double optimal_bandwidth(double psi4, double n) {
  return std::pow(2 * kSqrtPi * n * psi4, -0.2);
}

// Two-stage direct plug-in (Wand and Jones, 1995, section 3.6.1).
Selection direct_plug_in(const Problem& problem);

// Solve-the-equation (Sheather and Jones, 1991). Of several roots, the largest.
Selection sheather_jones(const Problem& problem);
Selection solve_sheather_jones(Standardised& data);

}  // namespace sandpile
