#include "core/bandwidth/least_squares.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bandwidth/held_out.h"
#include "core/bandwidth/left_out_pairs.h"
#include "core/bandwidth/standardised.h"
#include "core/cells/functionals.h"
#include "core/cells/stand_ins.h"
#include "core/kde/sorted_sums.h"

namespace sandpile {
namespace {

// The finest scales that the searches usually reach, in units of n^(-1/5).
constexpr double kFinestUnbiased = 0.2;
constexpr double kFinestBiased = 0.15;

// The risks are flat near their minima, so these are located closely: the best
// few of a smooth one, and more of a jagged one.
constexpr double kRiskTolerance = 1e-7;
constexpr std::size_t kSmoothMinima = 2;
constexpr std::size_t kJaggedMinima = 8;

// The grids' ratios. The biased risk's minimum can be a slight dip.
constexpr double kUnbiasedStep = 1.2;
constexpr double kBiasedStep = 1.05;
// On a large sample, a better minimum is never far below the first.
constexpr double kShortLookPast = 2;

// In robust sds: outliers may raise the top of the biased search no further.
constexpr double kLargestSd = 10;

// The risk for a kernel with kinks, from sweeps over the sorted points.
//
// With the share p of the weight left out, the rest is scaled by 1 / (1 - p).
// So the mean of the left-out densities is a sum over pairs, with the odds p /
// (1 - p) as the weight on one side, less `own_` times the kernel's peak. A
// dominant row is kept out of that sum, and scored by the others directly.
class SortedRisk {
 public:
  explicit SortedRisk(const Problem& problem)
      : kernel_(problem.kernel),
        total_(problem.sample.finite.weight),
        sums_(problem.kernel, problem.engine),
        fold_(each_in_turn(problem)),
        odds_(weigh_odds(problem.engine), problem.engine),
        few_points_(*fold_.fitted, kernel_),
        few_odds_(odds_, kernel_) {}
  SortedRisk(const SortedRisk&) = delete;  // Its members point to one another.

  // Times the scale h. The first is from the stand-ins.
  double at(double h) { return risk(few_points_.at(h), few_odds_.at(h), h); }
  double exactly_at(double h) {
    return risk(fold_.fitted->points(), odds_.points(), h);
  }
  bool is_rough() const { return few_points_.saves() || few_odds_.saves(); }

 private:
  // Also sets aside any dominant row.
  Tally weigh_odds(const Engine& engine) {
    const Tally& held = fold_.held->points();
    const auto is_dominant = [&](std::size_t i) {
      return fold_.own(held.weights[i]) > kDominantShare * total_;
    };
    Tally odds;
    odds.reserve(held.size());
    for_each_index(engine, held.size(), [&](std::size_t i) {
      const double own = fold_.own(held.weights[i]);
      if (is_dominant(i)) return dominant_.append(held.values[i], own / total_);
      const double ratio = held.weights[i] / (total_ - own);
      odds.append(held.values[i], ratio);
      own_ += ratio * own / total_;
    });
    if (dominant_.size() == 0) return odds;
    for_each_index(engine, held.size(), [&](std::size_t i) {
      if (!is_dominant(i)) others_.append(held.values[i], held.weights[i]);
    });
    return odds;
  }

  double risk(const Tally& points, const Tally& odds, double h) {
    const std::vector<double> at = sums_.at(points, odds.values, h);
    long double cross = 0;
    for (std::size_t i = 0; i < at.size(); ++i)
      cross += odds.weights[i] * at[i];
    double left_out =
        static_cast<double>(cross) / total_ - own_ * kernel_.value(0);
    if (dominant_.size() > 0) {
      left_out += dominant_.total() / others_.total() *
                  sums_.at(others_, dominant_.values, h)[0];
    }
    // K * K is so much smoother than K that the stand-ins always serve.
    return sums_.convolved_pairs(few_points_.at(h), h) / square(total_) -
           2 * left_out;
  }

  const Kernel& kernel_;
  double total_;
  SortedSums sums_;
  Fold fold_;
  double own_ = 0;
  Tally dominant_;
  Tally others_;
  MomentTree odds_;
  StandIns few_points_;
  StandIns few_odds_;
};

Selection search(const Criterion& risk, Standardised& data, bool smooth,
                 Criterion exact = nullptr) {
  Scan scan = data.scan(data.highest);
  const bool jagged = !smooth && data.n <= kJaggedSize;
  scan.step = jagged ? kJaggedStep : kUnbiasedStep;
  if (data.n > Standardised::kDeepScanSize) scan.look_past = kShortLookPast;
  Selection selection =
      minimise(risk, scan,
               {kRiskTolerance, jagged ? kJaggedMinima : kSmoothMinima, smooth,
                false, std::move(exact)});
  for (double& y : selection.criterion.y) y /= data.unit;
  return data.finish(std::move(selection));
}

Selection gaussian_cv(const Problem& problem, Standardised& data) {
  const double peak = normal_derivative_at_zero(0);
  const double n = data.n;
  if (problem.sample.rows.weighting != Weighting::sampling) {
    return search(
        [&](double h) {
          const double left_out =
              (n * data.pairs.psi(0, h) - peak / h) / (n - 1);
          return data.pairs.psi(0, kSqrt2 * h) - 2 * left_out;
        },
        data, true);
  }

  LeftOutPairs left_out(data.pairs, problem);
  return search(
      [&](double h) {
        return data.pairs.psi(0, kSqrt2 * h) - 2 * left_out.at(h);
      },
      data, true);
}

Selection sorted_cv(const Problem& problem, Standardised& data) {
  SortedRisk risk(problem);
  const auto risk_by = [&](double (SortedRisk::*at)(double)) -> Criterion {
    return [&, at](double bw) {
      const double h = bw / problem.kernel.sd();
      return (risk.*at)(h * data.unit) / h;
    };
  };
  // The exponential's one kink does not move with the scale.
  const bool smooth = risk.is_rough() && problem.kernel.is_exponential();
  return search(risk_by(&SortedRisk::at), data, smooth,
                risk.is_rough() ? risk_by(&SortedRisk::exactly_at) : nullptr);
}

}  // namespace

Selection least_squares_cv(const Problem& problem) {
  Standardised data(problem, kFinestUnbiased, kWholeLine,
                    Standardised::Quartiles::close);
  if (problem.kernel.is_gaussian()) return gaussian_cv(problem, data);
  if (std::isinf(problem.period)) return sorted_cv(problem, data);
  // Only the Gaussian's sums over pairs wrap round.
  Selection selection = gaussian_cv(problem, data);
  selection.rescale(canonical_factor(problem.kernel));
  return selection;
}

Selection biased_cv(const Problem& problem) {
  Standardised data(problem, kFinestBiased);
  const double n = data.n;
  const auto risk = [&](double h) {
    const double scale = kSqrt2 * h;
    const double diagonal =
        normal_derivative_at_zero(4) / (n * std::pow(scale, 5));
    const double curvature = data.pairs.psi(4, scale) - diagonal;
    return (1 / (2 * kSqrtPi * n * h) + square(square(h)) * curvature / 4);
  };
  // The criterion falls to 0 for huge bandwidths, so the search is capped.
  Scan scan = data.scan(
      oversmoothed(std::min(data.spread.sd / data.unit, kLargestSd), n));
  scan.step = kBiasedStep;
  Selection selection =
      minimise(risk, scan, {kRiskTolerance, kSmoothMinima, true, true});
  for (double& y : selection.criterion.y) y /= data.unit;
  return data.finish(std::move(selection));
}

}  // namespace sandpile
