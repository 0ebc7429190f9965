#include "core/bins/rules.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/bins/automatic.h"
#include "core/bins/blocks.h"
#include "core/bins/formulas.h"
#include "core/bins/layout.h"
#include "core/bins/least_risk.h"
#include "core/bins/rounding.h"

namespace sandpile {
namespace {

// A rule that asks for more bins than this, and than there are values, has been
// misled by far values. It gets as many as can still be drawn.
constexpr double kRunawayBins = 1e5;
constexpr double kDrawableBins = 1e4;

// Round edges may be several times as many as were asked for.
constexpr double kMostPrettyBins = kMostBins / 10;

const BinRule& rule_named(const std::string& name) {
  for (const BinRule& rule : all_bin_rules()) {
    if (rule.name == name) return rule;
  }
  throw std::invalid_argument("unknown bin rule: " + name);
}

double bins_over(Interval ends, const Bins& bins) {
  if (!bins.edges.empty()) return static_cast<double>(bins.edges.size() - 1);
  return bins.count ? *bins.count : ends.width() / *bins.width;
}

Bins first_choice(BinProblem problem) {
  const BinRequest& request = problem.request;
  if (request.rule.empty())
    return {request.edges,
            request.width,
            request.count,
            origin_in_step(problem),
            {},
            {}};
  const BinRule& rule = rule_named(request.rule);
  const Sample& sample = problem.sample;
  if (same_but_for_rounding(sample.range.lo, sample.range.hi) ||
      !(sample.sd > 0))
    return Bins::of_count(1);
  if (rule.kind == RuleKind::every_row && problem.sketch &&
      (problem.sketch->coarse() || problem.sketch->sampled))
    throw BinRefusal({"needs_rows"});
  if (rule.kind == RuleKind::cube_root)
    problem.n = std::pow(problem.n, 3 / (request.columns + 2));
  return rule.choose(problem);
}

void cap_runaway(Bins& bins, const BinProblem& problem) {
  const double asked = bins_over(problem.ends(), bins);
  if (!bins.edges.empty() ||
      asked <= std::clamp(problem.n, kRunawayBins, kMostBins))
    return;
  bins.notes.push_back({"bins", {std::ceil(asked), kDrawableBins}});
  bins.count = kDrawableBins;
  bins.width = bins.origin = std::nullopt;
}

void make_pretty(Bins& bins, const BinRequest& request, Interval ends) {
  bins.edges = request.pretty(
      ends, std::min(whole_bins(bins_over(ends, bins)), kMostPrettyBins));
  if (bins.edges.size() < 2) bins.edges = even_points(single_bin(ends), 2);
  bins.width = std::nullopt;
}

}  // namespace

const std::vector<BinRule>& all_bin_rules() {
  static const std::vector<std::string> placing = {"origin", "range", "pretty"};
  static const std::vector<BinRule> rules = {
      {"auto", automatic_bins, RuleKind::cube_root, placing},
      {"scott", scott_bins, RuleKind::cube_root, placing},
      {"fd", freedman_diaconis_bins, RuleKind::cube_root, placing},
      {"sqrt", square_root_bins, RuleKind::plain, placing},
      {"sturges", sturges_bins, RuleKind::plain, placing},
      {"rice", rice_bins, RuleKind::plain, placing},
      {"doane", doane_bins, RuleKind::plain, placing},
      {"plugin", plug_in_bins, RuleKind::plain, placing},
      {"cv", least_risk_bins, RuleKind::every_row, placing},
      {"log", logarithmic_bins, RuleKind::plain, {"bins", "range"}},
      {"quantile", quantile_bins, RuleKind::plain, {"bins"}},
      {"blocks", bayesian_blocks, RuleKind::every_row, {}}};
  return rules;
}

Bins choose_bins(const Sample& sample, const std::optional<SketchRuns>& sketch,
                 const BinRequest& request, const Engine& engine) {
  const BinProblem problem{sample, sketch, request, engine, sample.size()};
  Bins bins = first_choice(problem);
  const bool keep_count = request.count || bins.count;
  if (!request.rule.empty()) cap_runaway(bins, problem);
  if (request.pretty) make_pretty(bins, request, problem.ends());
  if (bins.edges.empty()) bins.edges = lay_out(bins, request, problem.ends());
  close_open_bins(bins, sample.range);
  if (!bins.width) bins.width = common_width(bins.edges);

  const bool placed = !request.edges.empty() || request.width ||
                      request.origin || request.range || request.pretty;
  if (sketch && sketch->coarse() && !placed)
    snap_to_cells(bins, *sketch, keep_count);
  return bins;
}

}  // namespace sandpile
