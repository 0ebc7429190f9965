#pragma once

#include "core/bins/problem.h"

namespace sandpile {

// The number of equal bins with the least leave-one-out risk (Rudemo, 1982).
Bins least_risk_bins(const BinProblem& problem);

}  // namespace sandpile
