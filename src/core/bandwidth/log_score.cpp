#include "core/bandwidth/log_score.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/base/vector_math.h"
#include "core/kde/gaussian_sums.h"

namespace sandpile {
namespace {

// Taking out a point's own kernel leaves mostly error below this share of the
// sum, and running sums are mostly error below this share of the total weight.
constexpr double kLeastLeft = 1.0 / 32;
constexpr double kLeastSum = 1e-7;

// Enough logarithms to repay a thread.
constexpr std::size_t kLogsPerBlock = 1 << 15;

double log_of_sum(double log_a, double log_b) {
  const double larger = std::max(log_a, log_b);
  if (larger == -kInfinity) return larger;
  return larger + std::log1p(std::exp(-std::abs(log_a - log_b)));
}

// The sum of weights[i] log(x[i]) over a block, for positive normal numbers.
double weighted_logs(const double* x, const double* weights, const Block& block,
                     Simd simd) {
  double total = 0;
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    typename L::Doubles sum{};
    std::size_t i = block.begin;
    for (; i + L::count <= block.end; i += L::count) {
      typename L::Doubles logs;
      typename L::Doubles factors;
      L::load(logs, x + i);
      L::load(factors, weights + i);
      take_logarithm<L>(logs);
      sum += factors * logs;
    }
    total = L::sum(sum);
    for (; i < block.end; ++i) total += weights[i] * std::log(x[i]);
  });
  return total;
}

// The weight that is left in at x once `own` is out, if a fitted point is
// there.
std::optional<double> tied_weight(const Tally& fitted, double x, double own) {
  const std::vector<double>& values = fitted.values;
  const auto match = std::lower_bound(values.begin(), values.end(), x);
  if (match == values.end() || *match != x) return std::nullopt;
  return std::max(fitted.weights[match - values.begin()] - own, 0.0);
}

// The furthest that a held point lies from all that is left in for it.
double widest_gap_in(const Fold& fold, const Engine& engine) {
  const Tally& fitted = fold.fitted->points();
  const Tally& held = fold.held->points();
  double widest = 0;
  const auto measure = [&](std::size_t i) {
    const double x = held.values[i];
    if (tied_weight(fitted, x, fold.own(held.weights[i])).value_or(0) == 0)
      widest = std::max(widest, fold.fitted->nearest(x, true));
  };
  measure(0);
  measure(held.size() - 1);
  // Only between fitted points that are further apart could a gap be wider.
  const auto first = held.values.begin();
  std::size_t i = 0;
  for_each_index(engine, fitted.size() - 1, [&](std::size_t j) {
    const Interval between{fitted.values[j], fitted.values[j + 1]};
    if (between.width() <= widest) return;
    i = std::lower_bound(first + i, held.values.end(), between.lo) - first;
    for (; i < held.size() && held.values[i] <= between.hi; ++i) measure(i);
  });
  return widest;
}

double weight_in(const MomentTree& tree) {
  return tree.levels().back().moments.front().weight();
}

}  // namespace

LogScore::LogScore(Fold fold, std::size_t repeats, const SortedSums& sorted,
                   const Problem& problem)
    : fold_(std::move(fold)),
      sorted_(sorted),
      problem_(problem),
      few_fitted_(*fold_.fitted, problem.kernel, repeats),
      few_held_(*fold_.held, problem.kernel, repeats),
      fitted_weight_(weight_in(*fold_.fitted)),
      held_weight_(weight_in(*fold_.held)) {
  if (problem.kernel.is_compact())
    widest_gap_ = widest_gap_in(fold_, problem.engine);
  if (fold_.whole_rows) {
    const std::vector<double>& weights = fold_.held->points().weights;
    for_each_index(problem.engine, weights.size(), [&](std::size_t i) {
      normaliser_ +=
          weights[i] / held_weight_ * std::log(fitted_weight_ - weights[i]);
    });
  } else {
    normaliser_ = std::log(fitted_weight_ - fold_.unit);
  }
}

double LogScore::at(double h) {
  if (!fold_.whole_rows) return score(few_fitted_.at(h), few_held_.at(h), h);
  // Each row takes out a weight of its own, so none can stand in for another.
  return problem_.kernel.is_gaussian()
             ? score(few_fitted_.at(h), fold_.held->points(), h)
             : exactly_at(h);
}

bool LogScore::is_rough() const {
  return !problem_.kernel.is_gaussian() && !fold_.whole_rows &&
         (few_fitted_.saves() || few_held_.saves());
}

double LogScore::exactly_at(double h) {
  return score(fold_.fitted->points(), fold_.held->points(), h);
}

double LogScore::score(const Tally& fitted, const Tally& held, double h) {
  if (h < widest_gap_ && std::isinf(problem_.period)) return -kInfinity;
  const Laps laps = laps_of(problem_.kernel, h, problem_.period);
  std::vector<double> sums = wrapped_sums(fitted, held, h, laps);
  const double peak = wrapped_peak(problem_.kernel, h, laps);
  double total = 0;
  reduce_blocks(
      problem_.engine, Blocks{sums.size(), kLogsPerBlock}, [] { return 0.0; },
      [&](double& part, const Block& block) {
        for (std::size_t i = block.begin; i < block.end; ++i) {
          const double own = fold_.own(held.weights[i]);
          const double least =
              kLeastLeft * sums[i] + std::numeric_limits<double>::min();
          sums[i] -= own * peak;
          if (sums[i] > least) continue;
          part += held.weights[i] * careful_log(held.values[i], own, h, laps);
          sums[i] = 1;
        }
        part += weighted_logs(sums.data(), held.weights.data(), block,
                              problem_.engine.simd);
      },
      [&](double& part) { total += std::exchange(part, 0); });
  return total / held_weight_ - normaliser_;
}

// The weighted sums of K at the held points; 0 where they are unreliable.
std::vector<double> LogScore::wrapped_sums(const Tally& fitted,
                                           const Tally& held, double h,
                                           const Laps& laps) {
  std::vector<double> sums;
  const std::vector<std::size_t> doubtful =
      line_sums(fitted, held.values, h, sums);
  const double reach = h * problem_.kernel.density->extent().reach;
  const auto first = held.values.begin();
  for (auto lap = laps.begin() + 1; lap != laps.end(); ++lap) {
    const auto place = [&](double x) {
      return std::lower_bound(first, held.values.end(), x - lap->shift);
    };
    const auto begin = place(fitted.values.front() - reach);
    std::vector<double> near(begin, place(fitted.values.back() + reach));
    if (near.empty()) continue;
    for (double& x : near) x += lap->shift;
    std::vector<double> terms;
    line_sums(fitted, near, h, terms);
    for (std::size_t k = 0; k < terms.size(); ++k)
      sums[begin - first + k] += lap->factor * terms[k];
  }
  for (const std::size_t i : doubtful) sums[i] = 0;
  return sums;
}

// Writes the sums on the line, and returns the places of the unreliable ones.
std::vector<std::size_t> LogScore::line_sums(const Tally& fitted,
                                             const std::vector<double>& targets,
                                             double h,
                                             std::vector<double>& sums) {
  const Engine& engine = problem_.engine;
  if (!problem_.kernel.is_gaussian()) {
    sums = sorted_.at(fitted, targets, h);
  } else if (!cells_ || cells_->width != gaussian_cell_width(h)) {
    cells_ = fill_cells(scan(fitted.as_rows(Weighting::frequency), engine),
                        gaussian_cell_width(h), engine);
  }
  sums.resize(targets.size());
  std::vector<std::size_t> doubtful;
  if (cells_) {
    doubtful =
        gaussian_sums(*cells_, h, Quantity::density, targets, sums, engine);
    for (double& sum : sums) sum = sum * h * fitted_weight_;
    return doubtful;
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (sums[i] < kLeastSum * fitted_weight_) doubtful.push_back(i);
  }
  return doubtful;
}

// The logarithm of the sum at x, less `own`, from the tree. A fitted point at x
// is counted apart, since its `own` may be nearly all of the sum. A lap of it,
// or a stand-in's `own`, is outweighed by others, and is just taken out.
double LogScore::careful_log(double x, double own, double h,
                             const Laps& laps) const {
  const Profile& kernel = *problem_.kernel.density;
  const MomentTree& tree = *fold_.fitted;
  const std::optional<double> tied = tied_weight(tree.points(), x, own);
  double total = std::log(tied.value_or(0) * kernel.value(0, 0));
  for (const Lap& lap : laps) {
    const double target = x + lap.shift;
    const bool apart = tied && lap.shift == 0;
    const double base = tree.nearest(target, apart) / h;
    const double envelope = kernel.log_envelope(base);
    if (envelope == -kInfinity) continue;
    const auto [left, right] =
        tree.sum({kernel, target, h, base, kInfinity, apart});
    const double taken_out =
        apart || own == 0 ? 0
                          : own * kernel.value(std::abs(target - x) / h, base);
    const double others = std::max(left.sum + right.sum - taken_out, 0.0);
    total = log_of_sum(total, envelope + std::log(lap.factor * others));
  }
  return total;
}

}  // namespace sandpile
