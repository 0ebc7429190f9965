#pragma once

#include "core/bandwidth/selection.h"

namespace sandpile {

// Gaussian bandwidths from an estimate of the density's curvature.

// Two-stage direct plug-in (Wand and Jones, 1995, section 3.6.1).
Selection direct_plug_in(const Problem& problem);

// Solve-the-equation (Sheather and Jones, 1991). Of several roots, the largest.
Selection sheather_jones(const Problem& problem);

}  // namespace sandpile
