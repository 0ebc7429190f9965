#pragma once

#include <vector>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/kde/window_sums.h"
#include "core/kernels/kernel.h"
#include "core/sample/tally.h"

namespace sandpile {

// Sums of any kernel at many increasing targets, in one sweep over the
// sorted points. The error is about 1e-14 of the weight nearby, so small values
// do not keep their digits.
class SortedSums {
 public:
  SortedSums(const Kernel& kernel, const Engine& engine);

  // For each target t, the sum of w_j K((t - x_j) / h).
  std::vector<double> at(const Tally& points, Span<const double> targets,
                         double h) const;

  // For each target, the share of a compact kernel's estimate that lies below
  // it, or if not `lower`, above it.
  std::vector<double> tails_at(const Tally& points, Span<const double> targets,
                               double h, bool lower) const;

  // The sum over all i and j of w_i w_j (K * K)((x_i - x_j) / h).
  double convolved_pairs(const Tally& points, double h) const;

 private:
  std::vector<double> sweep(const std::vector<WindowPiece>& pieces,
                            const Tally& points, Span<const double> targets,
                            double h) const;

  const Kernel& kernel_;
  const Engine& engine_;
  std::vector<WindowPiece> kernel_pieces_;
  mutable std::vector<WindowPiece>
      convolution_pieces_;  // For u >= 0; made on use.
};

}  // namespace sandpile
