#include "core/cells/sketch_runs.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace sandpile {
namespace {

// The sum of the weights before each one, and lastly of them all.
std::vector<double> running_totals(const std::vector<double>& weights) {
  std::vector<double> totals = {0};
  totals.reserve(weights.size() + 1);
  long double total = 0;
  for (const double weight : weights)
    totals.push_back(static_cast<double>(total += weight));
  return totals;
}

// The data as they would be with all of each run's weight at one of its `ends`.
Sample piled_at(const std::vector<double>& ends, const SketchRuns& runs,
                const Engine& engine) {
  Sample sample = scan({{ends.data(), ends.size()},
                        Column{runs.weights.data(), runs.size()},
                        Weighting::frequency},
                       engine);
  sample.finite = runs.finite;
  sample.minus_infinity = runs.minus_infinity;
  sample.plus_infinity = runs.plus_infinity;
  sample.range = {runs.lo.front(), runs.hi.back()};
  if (runs.sampled) sample.rows.weighting = Weighting::sampling;
  return sample;
}

}  // namespace

Estimates run_quantiles(const SketchRuns& runs, Span<const double> probs,
                        int type, Infinities infinities, const Engine& engine) {
  const auto from = [&](const std::vector<double>& ends) {
    return quantiles(piled_at(ends, runs, engine), probs, type, infinities,
                     engine);
  };
  const std::vector<double> lowest = from(runs.lo);
  const std::vector<double> highest = from(runs.hi);
  const std::vector<double> before = running_totals(runs.weights);
  const bool keep = infinities == Infinities::keep;
  const double below = keep ? runs.minus_infinity.weight : 0;
  const double above = keep ? runs.plus_infinity.weight : 0;

  Estimates result{lowest, std::vector<double>(probs.size())};
  for (std::size_t k = 0; k < probs.size(); ++k) {
    if (lowest[k] == highest[k]) continue;
    const double weight = probs[k] * (before.back() + (below + above)) - below;
    const auto after =
        std::upper_bound(before.begin() + 1, before.end() - 1, weight);
    const std::size_t i = after - before.begin() - 1;
    const double guess = runs.hi[i] - (runs.hi[i] - runs.lo[i]) *
                                          (*after - weight) / runs.weights[i];
    const double value = std::min(std::max(guess, lowest[k]), highest[k]);
    result.values[k] = value;
    result.error_bounds[k] = std::max(highest[k] - value, value - lowest[k]);
  }
  return result;
}

Estimates counts_below(const SketchRuns& runs,
                       const std::vector<double>& cuts) {
  std::vector<double> counts = runs.weights;
  if (runs.sampled) {
    const double total = running_totals(counts).back();
    for (double& count : counts) count = count / total * runs.finite.rows;
  }
  const std::vector<double> before = running_totals(counts);
  Estimates below;
  for (const double cut : cuts) {
    const std::size_t i =
        std::lower_bound(runs.hi.begin(), runs.hi.end(), cut) - runs.hi.begin();
    const bool split = i < runs.size() && runs.lo[i] < cut;
    double part =
        split ? counts[i] * (cut - runs.lo[i]) / (runs.hi[i] - runs.lo[i]) : 0;
    if (!runs.sampled) part = std::nearbyint(part);
    below.values.push_back(std::min(before[i] + part, before.back()));
    below.error_bounds.push_back(split ? std::max(part, counts[i] - part) : 0);
  }
  below.values.push_back(before.back());
  below.error_bounds.push_back(0);
  return below;
}

int narrowest_exponent(Span<const double> spans, Span<const double> rows,
                       double most) {
  // A run may have few values for its span, so the search starts this many
  // halvings below the cells that the widest run alone could fill.
  constexpr double kHalvings = 12;
  // The inverse of a width must not overflow.
  constexpr double kLeastExponent = -1000;
  // A surplus this small costs one doubling of the width afterwards.
  constexpr double kSurplus = 1.5;

  double widest = 0;
  for (const double span : spans) widest = std::max(widest, span);
  if (widest == 0) return 0;
  const auto occupied = [&](int exponent) {
    double cells = 0;
    for (std::size_t i = 0; i < spans.size(); ++i)
      cells +=
          std::min(rows[i], std::ceil(std::ldexp(spans[i], -exponent)) + 1);
    return cells;
  };
  widest = std::min(widest, std::numeric_limits<double>::max());
  const auto last = static_cast<int>(std::ceil(std::log2(widest) + 1));
  auto exponent = static_cast<int>(std::max(
      std::floor(std::log2(widest / most)) - kHalvings, kLeastExponent));
  while (exponent < last && occupied(exponent) > kSurplus * most) ++exponent;
  return exponent;
}

}  // namespace sandpile
