#include "core/bins/edges.h"

#include <algorithm>
#include <cmath>

#include "core/sample/tally.h"

namespace sandpile {
namespace {

// The allowance for rounding at an edge takes no more than this share of a bin.
constexpr double kMostFuzz = 1.0 / 16;

// Enough rows to tell where the lookup table should be finest.
constexpr std::size_t kRowsProbed = 1024;

bool evenly_spaced(const std::vector<double>& edges) {
  const double width = edges[1] - edges[0];
  for (std::size_t i = 2; i < edges.size(); ++i) {
    if (std::abs(edges[i] - edges[i - 1] - width) > kEvenSlack * width)
      return false;
  }
  return edges.size() > 3;
}

}  // namespace

std::vector<double> cuts_at(const std::vector<double>& edges, Closed closed) {
  // An edge computed as origin + i * width carries the rounding of the origin,
  // however near 0 it lands.
  const double origin = evenly_spaced(edges) ? std::abs(edges.front()) : 0;
  const std::size_t last = edges.size() - 1;
  std::vector<double> cuts(edges.size());
  for (std::size_t i = 0; i <= last; ++i) {
    const double edge = edges[i];
    const double room = std::min(i > 0 ? edge - edges[i - 1] : kInfinity,
                                 i < last ? edges[i + 1] - edge : kInfinity);
    const double size = edge == 0 ? 0 : std::max(std::abs(edge), origin);
    const double fuzz = std::min(4 * kEpsilon * size, kMostFuzz * room);
    const bool belongs_below = i == last || (i > 0 && closed == Closed::right);
    cuts[i] = belongs_below ? next_above(edge + fuzz) : edge - fuzz;
  }
  return cuts;
}

Locator locator_for(const Rows& rows, const std::vector<double>& edges,
                    Closed closed) {
  return {cuts_at(edges, closed), bulk_of(probe(rows, kRowsProbed))};
}

std::vector<double> count_bins(const Rows& rows,
                               const std::vector<double>& edges, Closed closed,
                               const Engine& engine) {
  return weigh_bins(rows, locator_for(rows, edges, closed), engine);
}

SketchCounts count_bins(const SketchRuns& sketch,
                        const std::vector<double>& edges, Closed closed) {
  const auto [below, doubts] = counts_below(sketch, cuts_at(edges, closed));
  SketchCounts result{{below.front()}};
  for (std::size_t i = 1; i < below.size(); ++i) {
    result.counts.push_back(std::max(below[i] - below[i - 1], 0.0));
    result.error_bound =
        std::max(result.error_bound, doubts[i - 1] + doubts[i]);
  }
  return result;
}

}  // namespace sandpile
