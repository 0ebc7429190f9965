#include "core/bandwidth/reference.h"

#include <cmath>

#include "core/sample/spread.h"

namespace sandpile {
namespace {

// As published, and as in stats::bw.nrd() and stats::bw.nrd0().
constexpr double kSilvermanIqr = 1.34;
constexpr double kNrdFactor = 1.06;
constexpr double kNrd0Factor = 0.9;

// 3 (70 sqrt(pi))^(-1/5), to Terrell's digits.
constexpr double kOversmoothed = 1.144;

Selection robust_rule(const Problem& problem, double factor) {
  const Spread spread = spread_of(problem.sample, problem.engine);
  Selection selection;
  selection.bw = factor * spread.robust(kSilvermanIqr) *
                 std::pow(problem.sample.size(), -0.2);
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
  return robust_rule(problem, kNrdFactor);
}

Selection nrd0_rule(const Problem& problem) {
  return robust_rule(problem, kNrd0Factor);
}

double oversmoothed(double sd, double n) {
  return kOversmoothed * sd * std::pow(n, -0.2);
}

}  // namespace sandpile
