#pragma once

#include "core/base/polynomial.h"
#include "core/base/simd.h"
#include "core/base/span.h"
#include "core/sample/tally.h"

namespace sandpile {

// A function of u on [lo, hi), as a polynomial about the middle.
struct WindowPiece {
  Interval range;
  Polynomial polynomial;  // Of degree 19 at most.
};

// For each of the increasing targets t, adds to `sums` the sum over the points
// of w_j piece((t - x_j) / h), from the moments of those in a moving window.
void add_window_sums(const WindowPiece& piece, const Tally& points,
                     Span<const double> targets, double h, Simd simd,
                     double* sums);

}  // namespace sandpile
