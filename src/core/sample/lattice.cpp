#include "core/sample/lattice.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/sample/tally.h"

namespace sandpile {
namespace {

// `step`, made more precise, if the increasing `gaps` are multiples of it; else
// 0.
double fit_step(const std::vector<double>& gaps, double step) {
  // Loose enough for data that were once stored in single precision.
  constexpr double kTolerance = 1e-3;
  // Beyond this many steps, a gap's rounding hides whether it is a multiple.
  constexpr double kMostSteps = 200;
  double length = 0;
  double steps = 0;
  std::size_t used = 0;
  for (; used < gaps.size() && gaps[used] < kMostSteps * step; ++used) {
    const double multiple = std::round(gaps[used] / step);
    if (std::abs(gaps[used] / step - multiple) > kTolerance) return 0;
    length += gaps[used];
    steps += multiple;
    step = length / steps;
  }
  return 2 * used > gaps.size() ? step : 0;
}

}  // namespace

double lattice_step(const Rows& rows) {
  const std::vector<double> values = probe(rows, 1 << 13).values;
  std::vector<double> gaps;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (!same_but_for_rounding(values[i - 1], values[i]))
      gaps.push_back(values[i] - values[i - 1]);
  }
  std::sort(gaps.begin(), gaps.end());
  for (int parts = 1; parts <= 20 && !gaps.empty(); ++parts) {
    const double step = fit_step(gaps, gaps.front() / parts);
    if (step > 0) return step;
  }
  return 0;
}

}  // namespace sandpile
