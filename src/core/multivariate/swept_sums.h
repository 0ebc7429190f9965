#pragma once

// Exact sums of a compact kernel in two columns, in n log n time.
//
// The rows are grouped by the unit square that each falls in. A target reaches
// nine squares, and its kernel cuts each into four corners, over any of which
// it is one polynomial. So the sum over a corner follows from the moments of
// the rows in it, which a sweep across the square keeps in a Fenwick tree.

#include <vector>

#include "core/kernels/kernel.h"
#include "core/multivariate/table.h"

namespace sandpile {

struct SweptSum {
  double sum = 0;    // Of shares times the kernel, with its peak taken as 1.
  double share = 0;  // Of the rows that were summed from their moments.

  // Might rounding spoil the logarithm of the sum, once it is changed to this?
  bool casts_doubt_on(double changed) const {
    // Moments give a sum to 1e-9 of their share, and terms give 1e-13 of it.
    constexpr double kLeastOfShare = 1e-4;
    constexpr double kLeastOfSum = 1e-7;
    return changed < kLeastOfShare * share + kLeastOfSum * sum;
  }
};

inline bool can_sweep(const Cloud& data, const Kernel& kernel) {
  return kernel.is_compact() && data.columns() == 2;
}

// One for each row of `points`, of which those not `wanted` are skipped. Throws
// LimitError("scale") unless the data are finite.
std::vector<SweptSum> swept_sums(const Cloud& data, const Kernel& kernel,
                                 const Cloud& points, const RowList& wanted,
                                 const Engine& engine);

}  // namespace sandpile
