#pragma once

#include <functional>
#include <vector>

#include "core/bandwidth/selection.h"

namespace sandpile {

// A kernel with kinks gives a sample of up to this size many local minima,
// which only this fine a grid tells apart.
constexpr double kJaggedSize = 5000;
constexpr double kJaggedStep = 1.02;

// The grid's usual ratio, fine enough for a smooth criterion.
constexpr double kUsualStep = 1.15;

// A search that trusts no normal reference starts at this multiple of the
// oversmoothed bandwidth.
constexpr double kHighestStart = 4;

// bw.SJ() and bw.ucv() stop at this share of the oversmoothed bandwidth.
constexpr double kUsualEnd = 0.1;

// A walk down a logarithmic grid of bandwidths. Small ones cost the most, so it
// goes on only as far past the best so far as it is told to.
struct Scan {
  double top;
  double at_least_to;
  double floor;      // Ties forbid going lower; 0 if there are none.
  double usual_end;  // Where other software stops, and could have collapsed.
  double look_past = 4;
  double step = kUsualStep;
};

using Criterion = std::function<double(double)>;

struct Refinement {
  double tolerance = 1e-6;  // Relative.
  std::size_t minima = 1;   // How many of the grid's best to refine.
  bool smooth = false;      // A parabola can go beyond the values' last digits.
  bool local = false;  // The criterion is not to be trusted at the top end.
  // If the criterion is a quick stand-in: the real one, which has the last
  // word.
  Criterion exact = nullptr;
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
