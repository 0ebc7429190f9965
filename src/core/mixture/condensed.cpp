#include "core/mixture/condensed.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/shares.h"
#include "core/cells/quadrature.h"

namespace sandpile {
namespace {

// A run of no more values stands for itself.
constexpr std::size_t kMostKeptValues = kMoments / 2;
// No run has more of the weight, so that a leap of EM lands on fair ground.
constexpr double kLargestRunShare = 1.0 / 16;

// Judges whether a mixture's memberships are smooth enough over a run for its
// four points to give their sums, to about 1e-8 of the run's share.
class Smoothness {
 public:
  explicit Smoothness(const Mixture& mixture) {
    for (std::size_t c = 0; c < mixture.size(); ++c) {
      const double bend = 0.5 / mixture.covariances[c];
      terms_.push_back({std::log(mixture.proportions[c] * std::sqrt(bend)),
                        mixture.means[c], bend});
    }
  }

  bool holds_over(Interval range) const {
    // How far a component's log-odds against the likeliest may move from their
    // value at the middle. They may move further where it has faded away.
    constexpr double kSwing = 0.5;
    constexpr double kSwingPerFade = 1.0 / 3;
    const double x = range.middle();
    const double radius = range.hi - x;
    const Term& top = *std::max_element(
        terms_.begin(), terms_.end(),
        [&](const Term& a, const Term& b) { return a.at(x) < b.at(x); });
    return std::all_of(terms_.begin(), terms_.end(), [&](const Term& term) {
      const double swing = radius * (std::abs(term.slope(x) - top.slope(x)) +
                                     radius * std::abs(term.bend - top.bend));
      const double fade = std::min(top.at(x), term.peak) - term.at(x);
      return swing <= kSwing + kSwingPerFade * fade;
    });
  }

 private:
  // The logarithm of a component's part of the density, but for a constant.
  struct Term {
    double peak;
    double mean;
    double bend;

    double at(double x) const { return peak - bend * square(x - mean); }
    double slope(double x) const { return 2 * bend * (mean - x); }
  };

  std::vector<Term> terms_;
};

Table as_column_table(const Tally& points) {
  return {points.values.data(), points.size(), 1, points.weights.data()};
}

}  // namespace

template <class Test>
bool Condensed::halve_while(Test too_wide) {
  std::vector<Run*> waiting(runs_.rbegin(), runs_.rend());
  const std::size_t before = runs_.size();
  runs_.clear();
  while (!waiting.empty()) {
    Run* run = waiting.back();
    waiting.pop_back();
    if (run->end - run->begin > kMostKeptValues && too_wide(*run)) {
      halve(*run);
      waiting.insert(waiting.end(), {run->upper, run->lower});
    } else {
      runs_.push_back(run);
    }
  }
  return runs_.size() > before;
}

Condensed::Condensed(const Table& column, const Engine& engine)
    : engine_(engine) {
  Rows rows{Column(column.values, column.rows)};
  if (column.shares != nullptr) {
    rows.weights = Column(column.shares, column.rows);
    rows.weighting = Weighting::sampling;
  }
  values_ = tally(rows, engine);
  values_.weights = shares_of(std::move(values_.weights));
  const std::vector<double> totals = running_totals(values_.weights);
  runs_ = {new_run(0, values_.size())};
  halve_while([&](const Run& run) {
    return totals[run.end - 1] - totals[run.begin] > kLargestRunShare;
  });
  coarsest_ = runs_;
  gather_points();
}

Table Condensed::points() const { return as_column_table(points_); }

Table Condensed::exact() const { return as_column_table(values_); }

bool Condensed::refine_for(const Mixture& mixture) {
  const Smoothness smoothness(mixture);
  const bool changed = halve_while(
      [&](const Run& run) { return !smoothness.holds_over(run.range); });
  if (changed) gather_points();
  return changed;
}

void Condensed::reset() {
  runs_ = coarsest_;
  gather_points();
}

Condensed::Run* Condensed::new_run(std::size_t begin, std::size_t end) {
  return &known_.emplace_back(
      Run{begin, end, {values_.values[begin], values_.values[end - 1]}});
}

void Condensed::halve(Run& run) {
  if (run.lower != nullptr) return;
  const double* x = values_.values.data();
  // Each half keeps a value, however the middle is rounded.
  const auto cut = static_cast<std::size_t>(
      std::lower_bound(x + run.begin + 1, x + run.end - 1, run.range.middle()) -
      x);
  run.lower = new_run(run.begin, cut);
  run.upper = new_run(cut, run.end);
}

Tally Condensed::nodes_of(const Run& run) const {
  Tally nodes;
  if (run.end - run.begin <= kMostKeptValues) {
    for (std::size_t i = run.begin; i < run.end; ++i)
      nodes.append(values_.values[i], values_.weights[i]);
    return nodes;
  }
  const double width = run.range.width();
  Moments moments;
  for_each_index(engine_, run.end - run.begin, [&](std::size_t i) {
    moments.add((values_.values[run.begin + i] - run.range.lo) / width - 0.5,
                values_.weights[run.begin + i]);
  });
  append_nodes(moments, run.range.lo, width, run.range, nodes);
  return nodes;
}

void Condensed::gather_points() {
  points_ = {};
  points_.reserve(kMostKeptValues * runs_.size());
  for (Run* run : runs_) {
    if (run->nodes.size() == 0) run->nodes = nodes_of(*run);
    for (std::size_t i = 0; i < run->nodes.size(); ++i)
      points_.append(run->nodes.values[i], run->nodes.weights[i]);
  }
}

}  // namespace sandpile
