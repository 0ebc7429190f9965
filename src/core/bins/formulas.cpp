#include "core/bins/formulas.h"

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/bins/layout.h"
#include "core/cells/functionals.h"
#include "core/sample/spread.h"

namespace sandpile {
namespace {

// The Freedman-Diaconis rule on the log scale, and at least Sturges's count.
double logarithmic_count(const BinProblem& problem) {
  // Enough for several bins a decade over the ranges that are met.
  constexpr double kMostBySpread = 50;
  const Interval ends = problem.ends();
  const Interval quartiles = problem.quartiles();
  const auto log_of = [&](double x) { return std::log(std::max(x, ends.lo)); };
  const double width = freedman_diaconis_width(
      log_of(quartiles.hi) - log_of(quartiles.lo), problem.n);
  const double by_spread =
      width > 0 ? (log_of(ends.hi) - log_of(ends.lo)) / width : 0;
  return whole_bins(
      std::max(std::min(by_spread, kMostBySpread), sturges_count(problem.n)));
}

}  // namespace

Bins scott_bins(const BinProblem& problem) {
  constexpr double kFactor = 3.49;  // (24 sqrt(pi))^(1/3), as Scott rounds it.
  return Bins::of_width(kFactor * problem.sample.sd *
                        std::pow(problem.n, -1.0 / 3));
}

Bins freedman_diaconis_bins(const BinProblem& problem) {
  const double iqr = spread_of(problem.sample, problem.engine).iqr;
  if (iqr > 0) return Bins::of_width(freedman_diaconis_width(iqr, problem.n));
  Bins bins = scott_bins(problem);
  bins.notes.push_back({"zero_iqr"});
  return bins;
}

Bins square_root_bins(const BinProblem& problem) {
  return Bins::of_count(whole_bins(std::sqrt(problem.n)));
}

Bins sturges_bins(const BinProblem& problem) {
  return Bins::of_count(whole_bins(sturges_count(problem.n)));
}

Bins rice_bins(const BinProblem& problem) {
  return Bins::of_count(whole_bins(2 * std::cbrt(problem.n)));
}

Bins doane_bins(const BinProblem& problem) {
  const double n = problem.n;
  if (n <= 2) return sturges_bins(problem);
  const double standard_error = std::sqrt(6 * (n - 2) / (n + 1) / (n + 3));
  return Bins::of_count(whole_bins(
      sturges_count(n) +
      std::log2(1 + std::abs(problem.sample.skewness) / standard_error)));
}

Bins plug_in_bins(const BinProblem& problem) {
  const double n = problem.n;
  const Spread spread = spread_of(problem.sample, problem.engine);
  const double sd = spread.robust(kNormalIqr);
  const double likely_pilot = 0.5 * std::pow(n, -0.2);
  PairSums pairs(problem.sample, sd, likely_pilot, problem.engine);
  Bins bins =
      Bins::of_width(sd * std::cbrt(6 / (n * two_stage_psi(pairs, 2, n))));
  if (spread.iqr == 0) bins.notes.push_back({"zero_iqr"});
  return bins;
}

Bins logarithmic_bins(const BinProblem& problem) {
  const Interval ends = problem.ends();
  if (ends.lo <= 0) throw BinRefusal({"not_positive", {ends.lo}});
  const auto count = static_cast<std::size_t>(problem.request.count
                                                  ? *problem.request.count
                                                  : logarithmic_count(problem));
  std::vector<double> edges =
      even_points({std::log(ends.lo), std::log(ends.hi)}, count + 1);
  for (double& edge : edges)
    edge = std::clamp(std::exp(edge), ends.lo, ends.hi);
  edges.front() = ends.lo;
  edges.back() = ends.hi;
  sort_unique(edges);
  return Bins::with_edges(edges);
}

Bins quantile_bins(const BinProblem& problem) {
  // The usual number of equally likely classes for a chi-squared test.
  const double usual = whole_bins(2 * std::pow(problem.n, 0.4));
  const double count =
      problem.request.count.value_or(std::min(usual, kReadableBins));
  std::vector<double> probs(static_cast<std::size_t>(count) + 1);
  for (std::size_t i = 0; i < probs.size(); ++i)
    probs[i] = static_cast<double>(i) / count;
  const std::vector<double> at = problem.quantiles_at(probs);

  Bins bins = Bins::with_edges({at.front()});
  for (std::size_t i = 1; i < at.size(); ++i) {
    if (at[i] - at[i - 1] > least_width({at[i], at[i]}))
      bins.edges.push_back(at[i]);
  }
  bins.edges.resize(std::max<std::size_t>(bins.edges.size(), 2));
  bins.edges.back() = problem.sample.range.hi;
  const auto found = static_cast<double>(bins.edges.size() - 1);
  if (found < count) bins.notes.push_back({"ties", {found, count}});
  return bins;
}

}  // namespace sandpile
