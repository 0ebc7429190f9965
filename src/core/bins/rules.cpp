#include "core/bins/rules.h"

#include <algorithm>
#include <cmath>

#include "core/cells/functionals.h"

namespace sandpile {
namespace {

// The search for blocks is quadratic, so it looks at no more edges than this.
constexpr std::size_t kMostBlockEdges = 10000;

std::vector<double> weight_before(Span<const double> weights,
                                  const Engine& engine) {
  std::vector<double> before = {0};
  before.reserve(weights.size() + 1);
  for_each_index(engine, weights.size(), [&](std::size_t i) {
    before.push_back(before.back() + weights[i]);
  });
  return before;
}

// Where a block may end, against the number of observations below there.
Curve block_candidates(const Tally& tally, double n, const Engine& engine) {
  const std::vector<double> before = weight_before(tally.weights, engine);
  const std::size_t stride = (tally.size() - 1) / kMostBlockEdges + 1;
  Curve candidates{{tally.values.front()}, {0}};
  for (std::size_t i = 1; i < tally.size(); ++i) {
    // Gaps are widest near the ends, so every one there stays a candidate.
    if (i % stride != 0 && std::min(i, tally.size() - i) > 100) continue;
    const double edge = Interval{tally.values[i - 1], tally.values[i]}.middle();
    if (edge <= candidates.x.back() || edge >= tally.values.back()) continue;
    candidates.x.push_back(edge);
    candidates.y.push_back(before[i] / before.back() * n);
  }
  candidates.x.push_back(tally.values.back());
  candidates.y.push_back(n);
  return candidates;
}

}  // namespace

double plug_in_width(const Sample& sample, double sd, const Engine& engine) {
  const double n = sample.size();
  PairSums pairs(sample, sd, 0.5 * std::pow(n, -0.2), engine);
  return sd * std::cbrt(6 / (n * two_stage_psi(pairs, 2, n)));
}

std::vector<double> histogram_risks(Span<const double> values,
                                    Span<const double> shares,
                                    Span<const double> held_out, double own,
                                    Interval range, std::size_t most,
                                    Closed closed, const Engine& engine) {
  const std::vector<double> share_before = weight_before(shares, engine);
  const std::vector<double> held_before = weight_before(held_out, engine);
  const double* first = values.begin();
  std::vector<double> risks(most);
  for_each_block(engine, Blocks{most, 128}, [&](const Block& block) {
    for (std::size_t bins = block.begin + 1; bins <= block.end; ++bins) {
      const auto cuts = cuts_at(even_points(range, bins + 1), closed);
      double sum = 2 * own;
      const double* lo = std::lower_bound(first, values.end(), cuts.front());
      for (std::size_t bin = 1; bin <= bins; ++bin) {
        const double* hi = std::lower_bound(lo, values.end(), cuts[bin]);
        const double share =
            share_before[hi - first] - share_before[lo - first];
        const double held = held_before[hi - first] - held_before[lo - first];
        sum += share * (share - 2 * held);
        lo = hi;
      }
      risks[bins - 1] = sum * static_cast<double>(bins) / range.width();
    }
  });
  return risks;
}

std::vector<double> bayesian_blocks(const Tally& tally, double n,
                                    const Engine& engine) {
  const Curve at = block_candidates(tally, n, engine);
  const double span = at.x.back() - at.x.front();
  const double penalty = 4 - std::log(73.53 * 0.05 * std::pow(n, -0.478));

  struct Start {
    std::size_t edge;
    double score;
  };
  std::vector<double> best(at.x.size());
  std::vector<std::size_t> last_start(at.x.size());
  std::vector<Start> starts;
  for (std::size_t end = 1; end < at.x.size(); ++end) {
    engine.poll(static_cast<double>(end) / static_cast<double>(at.x.size()));
    starts.push_back({end - 1, 0});
    best[end] = -kInfinity;
    for (Start& start : starts) {
      const double count = at.y[end] - at.y[start.edge];
      const double length = (at.x[end] - at.x[start.edge]) / span;
      start.score =
          best[start.edge] + (count > 0 ? count * std::log(count / length) : 0);
      if (start.score - penalty > best[end]) {
        best[end] = start.score - penalty;
        last_start[end] = start.edge;
      }
    }
    // A start that is a whole penalty behind can never catch up (Killick and
    // others, 2012).
    const auto behind = [&](const Start& start) {
      return start.score < best[end];
    };
    starts.erase(std::remove_if(starts.begin(), starts.end(), behind),
                 starts.end());
  }

  std::vector<double> edges = {at.x.front()};
  for (std::size_t end = at.x.size() - 1; end > 0; end = last_start[end])
    edges.push_back(at.x[end]);
  std::sort(edges.begin(), edges.end());
  return edges;
}

}  // namespace sandpile
