#include "core/kde/mode_test.h"

#include <algorithm>
#include <cmath>

#include "core/base/shares.h"
#include "core/base/stage.h"
#include "core/kde/kde.h"
#include "core/kde/modes.h"
#include "core/kde/search_grid.h"
#include "core/sample/grain.h"
#include "core/sample/lattice.h"

namespace sandpile {
namespace {

// A larger sample is drawn as counts in cells, whose cost does not grow with
// it.
constexpr std::size_t kMostDrawnRows = 1000;

// The Gaussian estimate at the critical bandwidth, as it is drawn from.
struct Smoothed {
  const Tally& counts;
  Sample sample;
  double h;
  Lattice lattice;  // That draws are rounded to, if there is one.

  // The kernel adds to the variance, and this takes that back.
  double shrink() const { return 1 / std::sqrt(1 + square(h / sample.sd)); }
  double anchor() const { return lattice.anchor - sample.mean; }
};

// Their origin is arbitrary.
std::vector<double> draw_rows(const Smoothed& from, std::size_t size,
                              const ModeTestRequest& request) {
  const SmoothedDraws draws = request.draw(from.counts.weights, size);
  const double shrink = from.shrink();
  const double step = from.lattice.step;
  std::vector<double> drawn(size);
  for (std::size_t i = 0; i < size; ++i) {
    const double centred =
        from.counts.values[draws.picks[i]] - from.sample.mean;
    drawn[i] = shrink * (centred + from.h * draws.noise[i]);
    if (step > 0)
      drawn[i] = step * std::nearbyint((drawn[i] - from.anchor()) / step);
  }
  return drawn;
}

// The middles of cells far narrower than the kernel, or of whole steps of the
// lattice, with the chance that a draw falls in each.
Tally cells_of(const Smoothed& from, const Engine& engine) {
  Kde kde(from.sample, kernel_named("gaussian"), from.h, std::nullopt, engine);
  const Interval range = from.sample.range;
  const double step = from.lattice.step;
  std::vector<double> edges;
  for (const double point :
       search_grid(from.counts.values, kde.kernel(), from.h, kWholeLine,
                   {range.lo - kde.reach(), range.hi + kde.reach()})) {
    const double edge = from.shrink() * (point - from.sample.mean);
    if (step == 0) {
      edges.push_back(edge);
      continue;
    }
    const double place = std::nearbyint((edge - from.anchor()) / step);
    for (const double side : {-0.5, 0.5})
      edges.push_back(from.anchor() + step * (place + side));
  }
  sort_unique(edges);
  std::vector<double> unshrunk = edges;
  for (double& edge : unshrunk) edge = from.sample.mean + edge / from.shrink();
  const std::vector<double> below =
      kde.values(Quantity::lower_tail, Precision::peak, unshrunk);
  Tally cells;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    if (below[i] > below[i - 1])
      cells.append(Interval{edges[i - 1], edges[i]}.middle(),
                   below[i] - below[i - 1]);
  }
  cells.weights = shares_of(cells.weights);
  return cells;
}

// The tally's weights sum to the size of a sample, which is rounded to the
// lattice if there is one.
ModeTest bootstrap_modes(const Tally& counts, Lattice lattice,
                         const ModeTestRequest& request, const Engine& engine) {
  if (counts.size() <= request.modes) return {0, 1, counts.size()};
  const Engine preparing = stage_at(engine, 0);
  const Sample sample = scan(counts.as_rows(Weighting::frequency), preparing);
  const double critical = critical_bandwidth(sample, request.modes, preparing);
  const Smoothed smoothed{counts, sample, critical, lattice};
  const auto size = static_cast<std::size_t>(std::nearbyint(sample.size()));
  const Tally cells =
      size > kMostDrawnRows ? cells_of(smoothed, preparing) : Tally{};
  const auto modes_of_draw = [&](const Engine& stage) {
    if (size > kMostDrawnRows) {
      const Tally drawn{cells.values, request.scatter(cells.weights, size)};
      return count_modes(scan(drawn.as_rows(Weighting::frequency), stage),
                         critical, stage);
    }
    const std::vector<double> drawn = draw_rows(smoothed, size, request);
    return count_modes(scan(Rows{Column(drawn.data(), size)}, stage), critical,
                       stage);
  };

  const auto repetitions = static_cast<double>(request.repetitions);
  double exceeding = 0;
  for (std::size_t done = 0; done < request.repetitions; ++done) {
    const Engine stage =
        stage_at(engine, static_cast<double>(done) / repetitions);
    if (modes_of_draw(stage) > request.modes) ++exceeding;
  }
  // The data count as one more sample.
  return {critical, (exceeding + 1) / (repetitions + 1), counts.size()};
}

}  // namespace

Tally counts_of(const Sample& sample, const Engine& engine) {
  Tally counts = tally(sample.rows, engine);
  // It takes two values to have a spread.
  const double size = std::max(std::nearbyint(sample.size()), 2.0);
  counts.weights = shares_of(counts.weights);
  for (double& weight : counts.weights) weight *= size;
  return counts;
}

Tally without_ends(const Tally& all, double trim) {
  const std::vector<double> totals = running_totals(all.weights);
  const Interval kept{totals.back() * trim, totals.back() * (1 - trim)};
  Tally middle;
  double below = kept.lo;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const double up_to = std::clamp(totals[i], kept.lo, kept.hi);
    if (up_to > below) middle.append(all.values[i], up_to - below);
    below = up_to;
  }
  return middle;
}

ModeTest test_modes(const Sample& sample, const ModeTestRequest& request,
                    const Engine& engine) {
  const Tally counts = counts_of(sample, stage_at(engine, 0));
  const Lattice lattice = find_ties(sample.rows).resolution > 0
                              ? find_lattice(sample.rows)
                              : Lattice{};

  if (request.trim == 0)
    return bootstrap_modes(counts, lattice, request, engine);
  ModeTest test =
      bootstrap_modes(counts, lattice, request, stage_of(engine, {0, 0.5}));
  const ModeTest trimmed =
      bootstrap_modes(without_ends(counts, request.trim), lattice, request,
                      stage_of(engine, {0.5, 1}));
  test.p_value = std::max(test.p_value, trimmed.p_value);
  return test;
}

}  // namespace sandpile
