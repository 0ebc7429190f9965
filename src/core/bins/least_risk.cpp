#include "core/bins/least_risk.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/bins/layout.h"
#include "core/sample/grain.h"
#include "core/sample/tally.h"

namespace sandpile {
namespace {

// The search goes to the square root of n bins, kept within these. Its cost
// grows as the square of that.
constexpr Interval kBinsSearched = {100, 2000};

// A histogram's leave-one-out risk, up to a constant, from running totals.
//
// An observation with the share p of the weight is predicted by the others, so
// it scores p / (1 - p) times their share in its bin.
class Risk {
 public:
  Risk(const Sample& sample, const Engine& engine) {
    const double total = sample.finite.weight;
    if (sample.rows.weighting == Weighting::sampling) {
      for_each_sorted(sample.rows, engine, [&](double value, double weight) {
        const double p = weight / total;
        if (p > kDominantShare) {
          dominant_ = {value, p};
        } else {
          add(value, p, p);
        }
      });
      return;
    }
    const Tally all = tally(sample.rows, engine);
    for_each_index(engine, all.size(), [&](std::size_t i) {
      add(all.values[i], all.weights[i] / total, 1 / sample.size());
    });
  }

  double of(Interval range, std::size_t bins, Closed closed) const {
    const auto cuts = cuts_at(even_points(range, bins + 1), closed);
    const auto place_of = [&](double cut, std::size_t from) -> std::size_t {
      return std::lower_bound(values_.begin() + from, values_.end(), cut) -
             values_.begin();
    };
    double sum = 2 * own_;
    std::size_t lo = place_of(cuts.front(), 0);
    for (std::size_t bin = 0; bin < bins; ++bin) {
      const std::size_t hi = place_of(cuts[bin + 1], lo);
      double share = share_before_[hi] - share_before_[lo];
      if (dominant_.x >= cuts[bin] && dominant_.x < cuts[bin + 1]) {
        if (share > 0) sum -= 2 * dominant_.y * share / share_before_.back();
        share += dominant_.y;
      }
      sum += share * (share - 2 * (odds_before_[hi] - odds_before_[lo]));
      lo = hi;
    }
    return sum * static_cast<double>(bins) / range.width();
  }

 private:
  // Beyond this share, 1 - p and the running totals would lose their digits, so
  // the one row that can have it is scored apart.
  static constexpr double kDominantShare = 0.75;

  // Observations at `value` that each have the share `p`, and `share` in all.
  void add(double value, double share, double p) {
    const double odds = share / (1 - p);
    values_.push_back(value);
    share_before_.push_back(share_before_.back() + share);
    odds_before_.push_back(odds_before_.back() + odds);
    own_ += odds * p;
  }

  std::vector<double> values_;
  std::vector<double> share_before_ = {0};
  std::vector<double> odds_before_ = {0};
  double own_ = 0;  // What the observations would score from themselves.
  Point dominant_ = {kNaN, 0};  // Its value and share.
};

}  // namespace

Bins least_risk_bins(const BinProblem& problem) {
  const Interval ends = problem.ends();
  const double searched = std::min(
      whole_bins(problem.n), std::clamp(whole_bins(std::sqrt(problem.n)),
                                        kBinsSearched.lo, kBinsSearched.hi));
  // Bins narrower than the step of rounded data would win by isolating the
  // ties.
  const double step =
      std::max(find_ties(problem.sample.rows).resolution, least_width(ends));
  const double most = std::clamp(
      std::floor(ends.width() / step * (1 + kEvenSlack)), 1.0, searched);

  const Risk risk(problem.sample, problem.engine);
  std::vector<double> risks(static_cast<std::size_t>(most));
  for_each_block(problem.engine, Blocks{risks.size(), 128},
                 [&](const Block& block) {
                   for (std::size_t i = block.begin; i < block.end; ++i)
                     risks[i] = risk.of(ends, i + 1, problem.request.closed);
                 });
  const auto best = std::min_element(risks.begin(), risks.end());
  Bins bins = Bins::of_count(static_cast<double>(best - risks.begin() + 1));
  if (bins.count == most) bins.notes.push_back({"range_end", {most, searched}});
  bins.risks = risks;
  return bins;
}

}  // namespace sandpile
