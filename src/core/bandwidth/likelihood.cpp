#include "core/bandwidth/likelihood.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/bandwidth/log_score.h"
#include "core/bandwidth/reference.h"
#include "core/bandwidth/search.h"

namespace sandpile {
namespace {

// One far point can call for a bandwidth as large as the sd, or as the widest
// gap. The search starts at this multiple of those.
constexpr double kHeadroom = 3;

// A large sample's likelihood is smooth and dear, so its search is coarse and
// short. A small one's is neither.
constexpr double kCoarseStep = 1.4;
constexpr double kCoarseLookPast = 3;
constexpr double kThoroughLookPast = 8;
constexpr std::size_t kThoroughMinima = 4;

Selection maximise(const std::vector<Fold>& folds, const Problem& problem) {
  const Kernel& kernel = problem.kernel;
  const SortedSums sorted(kernel, problem.engine);
  std::vector<LogScore> scores;
  scores.reserve(folds.size());
  for (const Fold& fold : folds)
    scores.emplace_back(fold, folds.size(), sorted, problem);
  const double sd = problem.sample.sd;
  const auto loss_by = [&](double (LogScore::*at)(double)) {
    return [&, at](double bw) {
      double sum = 0;
      for (LogScore& score : scores) sum += (score.*at)(bw * sd / kernel.sd());
      return std::log(bw / kernel.sd()) -
             sum / static_cast<double>(scores.size());
    };
  };

  const double n = problem.sample.size();
  const double usual = oversmoothed(1, n);
  Scan scan{kHeadroom,         usual,           problem.least_bw / sd,
            kUsualEnd * usual, kCoarseLookPast, kCoarseStep};
  Refinement refinement;
  refinement.smooth = kernel.is_gaussian();
  for (const LogScore& score : scores) {
    if (score.is_rough()) refinement.exact = loss_by(&LogScore::exactly_at);
    scan.top =
        std::max(scan.top, kHeadroom * score.widest_gap() * kernel.sd() / sd);
  }
  // The exponential's one kink does not move with the scale.
  if (refinement.exact && kernel.is_exponential()) refinement.smooth = true;
  if (problem.goes_round()) scan.top = problem.widest_bw() / sd;
  if (n <= kJaggedSize) {
    scan.step = kernel.is_compact() ? kJaggedStep : kUsualStep;
    scan.look_past = kThoroughLookPast;
    refinement.minima = kThoroughMinima;
  }
  Selection selection = minimise(loss_by(&LogScore::at), scan, refinement);
  selection.rescale(sd);
  for (double& y : selection.criterion.y) y = -y - std::log(sd);
  return selection;
}

}  // namespace

Selection likelihood_cv(const Problem& problem) {
  return maximise({each_in_turn(problem)}, problem);
}

Selection hold_out(const Problem& problem) {
  return maximise(random_folds(problem), problem);
}

}  // namespace sandpile
