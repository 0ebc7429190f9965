#pragma once

#include <vector>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/kde/distribution.h"
#include "core/sample/tally.h"

namespace sandpile {

// The estimate with the exponential kernel. All the points to one side of a
// target decay alike from the nearest of them, so a value costs one search and
// keeps its digits however far out it is.
class DecayedSums {
 public:
  DecayedSums(Tally points, double h, const Engine& engine);

  // Any quantity but the first moment.
  void evaluate(Quantity quantity, Span<const double> targets, Span<double> out,
                const Engine& engine) const;

 private:
  // A point and all those beyond it on one side.
  struct Side {
    double weight = 0;
    double decayed = 0;  // With each weight times exp(-distance / h).
  };

  double value_at(Quantity quantity, double t) const;

  double h_;
  std::vector<double> values_;
  // What lies on each side of the gap before a value, or after the last.
  std::vector<Side> below_;
  std::vector<Side> above_;
};

}  // namespace sandpile
