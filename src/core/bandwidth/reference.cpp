#include "core/bandwidth/reference.h"

#include <cmath>

#include "core/sample/spread.h"

namespace sandpile {
namespace {

Selection robust_rule(const Problem& problem, double factor) {
  const Spread spread = spread_of(problem.sample, problem.engine);
  Selection selection;
  selection.bw =
      factor * spread.robust(1.34) * std::pow(problem.sample.size(), -0.2);
  selection.zero_iqr = spread.iqr == 0;
  return selection;
}

}  // namespace

Selection normal_rule(const Problem& problem) {
  Selection selection;
  selection.bw =
      problem.sample.sd * std::pow(4 / (3 * problem.sample.size()), 0.2);
  return selection;
}

Selection nrd_rule(const Problem& problem) {
  return robust_rule(problem, 1.06);
}

Selection nrd0_rule(const Problem& problem) {
  return robust_rule(problem, 0.9);
}

double oversmoothed(double sd, double n) {
  return 1.144 * sd * std::pow(n, -0.2);
}

}  // namespace sandpile
