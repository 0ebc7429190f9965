#pragma once

#include <functional>
#include <vector>

#include "core/bandwidth/selection.h"

namespace sandpile {

// A walk down a logarithmic grid of bandwidths. Small ones cost the most, so it
// goes on only as far past the best so far as it is told to.
struct Scan {
  double top;
  double at_least_to;
  double floor;      // Ties forbid going lower; 0 if there are none.
  double usual_end;  // Where other software stops, and could have collapsed.
  double look_past = 4;
  double step = 1.15;
};

using Criterion = std::function<double(double)>;

struct Refinement {
  double tolerance = 1e-6;  // Relative.
  std::size_t minima = 1;   // How many of the grid's best to refine.
  bool smooth = false;      // A parabola can go beyond the values' last digits.
  bool local = false;  // The criterion is not to be trusted at the top end.
};

// The best local minimum. Ties make the bottom end look best of all, so it is
// the answer only if nothing else is.
Selection minimise(const Criterion& criterion, const Scan& scan,
                   const Refinement& refinement);

// A root at which `excess` rises through 0: the one that `choose` picks from
// those found, given largest first.
Selection solve(
    const Criterion& excess, const Scan& scan,
    const std::function<double(const std::vector<double>&)>& choose);

}  // namespace sandpile
