#include "core/bins/blocks.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/sample/tally.h"

namespace sandpile {
namespace {

// The search for blocks is quadratic, so it looks at no more edges than this.
constexpr std::size_t kMostBlockEdges = 10000;

// Gaps are widest near the ends, so this many at each stay candidates.
constexpr std::size_t kEndGaps = 100;

// The price of a block: Scargle's fit to simulations, his equation 21.
double block_penalty(double n) {
  constexpr double kFalseAlarmRate = 0.05;
  return 4 - std::log(73.53 * kFalseAlarmRate * std::pow(n, -0.478));
}

// Where a block may end, against the number of observations below there.
Curve block_candidates(const Tally& tally, double n, const Engine& engine) {
  const std::size_t stride = (tally.size() - 1) / kMostBlockEdges + 1;
  Curve candidates{{tally.values.front()}, {0}};
  double weight = 0;
  for_each_index(engine, tally.size(), [&](std::size_t i) {
    const double before = std::exchange(weight, weight + tally.weights[i]);
    if (i == 0 || (i % stride != 0 && std::min(i, tally.size() - i) > kEndGaps))
      return;
    const double edge = Interval{tally.values[i - 1], tally.values[i]}.middle();
    if (edge <= candidates.x.back() || edge >= tally.values.back()) return;
    candidates.x.push_back(edge);
    candidates.y.push_back(before);
  });
  for (double& count : candidates.y) count = count / weight * n;
  candidates.x.push_back(tally.values.back());
  candidates.y.push_back(n);
  return candidates;
}

}  // namespace

Bins bayesian_blocks(const BinProblem& problem) {
  const Engine& engine = problem.engine;
  const Curve at =
      block_candidates(tally(problem.sample.rows, engine), problem.n, engine);
  const double span = at.x.back() - at.x.front();
  const double penalty = block_penalty(problem.n);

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
  return Bins::with_edges(edges);
}

}  // namespace sandpile
