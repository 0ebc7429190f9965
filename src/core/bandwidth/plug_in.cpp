#include "core/bandwidth/plug_in.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bandwidth/reference.h"
#include "core/base/solve.h"
#include "core/cells/functionals.h"
#include "core/sample/spread.h"

namespace sandpile {
namespace {

// The bandwidth that minimises the asymptotic error, for a curvature psi_4.
double optimal_bandwidth(double psi4, double n) {
  return std::pow(2 * kSqrtPi * n * psi4, -0.2);
}

// Runs `rule(pairs, unit)`, which works in units of the robust sd.
template <class Rule>
Selection in_standard_units(const Problem& problem, Rule rule) {
  const Spread spread = spread_of(problem.sample, problem.engine);
  const double unit = spread.robust(1.349);
  PairSums pairs(problem.sample, unit,
                 0.75 * std::pow(problem.sample.size(), -0.2), problem.engine);
  Selection selection = rule(pairs, unit);
  selection.rescale(unit);
  selection.zero_iqr = spread.iqr == 0;
  selection.cells = pairs.release_cells();
  return selection;
}

// Steps down from above every root of `excess(h)`, the logarithm of h over the
// bandwidth that h leads to, and stops at the first root or at `least`.
template <class Excess>
Selection largest_root(Excess excess, double start, double least) {
  constexpr double kStep = 1.15;
  Selection selection;
  Curve& seen = selection.criterion;
  const auto look = [&](double h) {
    seen.x.push_back(h);
    seen.y.push_back(excess(h));
    return seen.y.back();
  };

  double h = std::max(start, 2 * least);
  while (excess(h) <= 0) h *= 2;
  look(h);
  do {
    h = std::max(h / kStep, least);
  } while (look(h) > 0 && h > least);

  const std::size_t last = seen.x.size() - 1;
  if (seen.y[last] > 0) {
    selection.bw = least;
    selection.collapse_avoided = true;
  } else {
    selection.bw = find_root(excess, {h, seen.x[last - 1]}, seen.y[last],
                             seen.y[last - 1], 1e-10 * h);
  }
  // A little further, so that the plot shows the crossing.
  for (int extra = 0; extra < 3; ++extra) look(h /= kStep);
  std::reverse(seen.x.begin(), seen.x.end());
  std::reverse(seen.y.begin(), seen.y.end());
  return selection;
}

}  // namespace

Selection direct_plug_in(const Problem& problem) {
  const double n = problem.sample.size();
  return in_standard_units(problem, [&](PairSums& pairs, double /*unit*/) {
    Selection selection;
    selection.bw = optimal_bandwidth(two_stage_psi(pairs, 4, n), n);
    return selection;
  });
}

Selection sheather_jones(const Problem& problem) {
  const double n = problem.sample.size();
  return in_standard_units(problem, [&](PairSums& pairs, double unit) {
    const double ratio = pairs.psi(4, 1.24 * std::pow(n, -1.0 / 7)) /
                         -pairs.psi(6, 1.23 * std::pow(n, -1.0 / 9));
    const double pilot = 1.357 * std::pow(ratio, 1.0 / 7);
    const auto excess = [&](double h) {
      const double psi4 = pairs.psi(4, pilot * std::pow(h, 5.0 / 7));
      return std::log(h / optimal_bandwidth(psi4 * n / (n - 1), n));
    };
    const double least = problem.least_bw / unit;
    Selection selection = largest_root(excess, 1.5 * oversmoothed(1, n), least);
    // The usual search reaches down to here, and could have ended on a root
    // that only the ties make.
    const double usual_end = oversmoothed(1, n) / 10;
    if (usual_end < least && excess(usual_end) > 0)
      selection.collapse_avoided = true;
    return selection;
  });
}

}  // namespace sandpile
