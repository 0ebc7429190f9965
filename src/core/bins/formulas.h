#pragma once

#include <cmath>

#include "core/bins/problem.h"

namespace sandpile {

// The rules that follow from a few summaries of the data.

// More bins than this are no easier to read than a curve.
constexpr double kReadableBins = 200;

inline double sturges_count(double n) { return std::log2(n) + 1; }

inline double freedman_diaconis_width(double iqr, double n) {
  return 2 * iqr * std::pow(n, -1.0 / 3);
}

Bins scott_bins(const BinProblem& problem);
Bins freedman_diaconis_bins(const BinProblem& problem);
Bins square_root_bins(const BinProblem& problem);
Bins sturges_bins(const BinProblem& problem);
Bins rice_bins(const BinProblem& problem);
Bins doane_bins(const BinProblem& problem);

// Wand's (1997) two-stage plug-in width.
Bins plug_in_bins(const BinProblem& problem);

// Equal widths on a log scale.
Bins logarithmic_bins(const BinProblem& problem);

// Equal counts.
Bins quantile_bins(const BinProblem& problem);

}  // namespace sandpile
