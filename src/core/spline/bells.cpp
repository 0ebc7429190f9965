#include "core/spline/bells.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/mixture/em.h"

namespace sandpile {
namespace {

// With more humps than this, the spline needs no help and EM is slow.
constexpr std::size_t kMostHumps = 8;
// A component needs this many rows, and a standard deviation of this many
// cells.
constexpr double kFewestRows = 5;
constexpr double kFewestCells = 2;
// The share with which a broad component starts beneath the humps.
constexpr double kBackground = 0.3;
// EM stops when a round gains less than this in log likelihood.
constexpr double kQuietGain = 0.05;
constexpr std::size_t kMostEmRounds = 30;
// Beyond this ratio of the widest interval to the narrowest, the squares of
// positions lose the digits that a narrow component needs.
constexpr double kMostGrading = 1e4;

// The cells, on a scale where the data have mean 0 and variance 1.
struct Binned {
  OwnedTable table{{}, 1};
  std::vector<double> widths;
  double rows = 0;
};

// The mixture's part for the cells from `first` up to `last`.
struct Bell {
  double share;
  double mean;
  double variance;
};

Bell bell_over(const OwnedTable& table, std::size_t first, std::size_t last) {
  Bell bell{};
  for (std::size_t i = first; i < last; ++i) {
    bell.share += table.shares[i];
    bell.mean += table.shares[i] * table.values[i];
  }
  bell.mean /= bell.share;
  for (std::size_t i = first; i < last; ++i)
    bell.variance +=
        table.shares[i] / bell.share * square(table.values[i] - bell.mean);
  return bell;
}

Binned standardised_cells(const Mesh& mesh, const std::vector<double>& counts) {
  const std::vector<double> edges = cell_edges(mesh);
  const Interval domain{edges.front(), edges.back()};
  Binned cells;
  cells.rows = std::accumulate(counts.begin(), counts.end(), 0.0);
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const Interval cell{edges[i], edges[i + 1]};
    cells.table.values.push_back((cell.middle() - domain.middle()) /
                                 domain.width());
    cells.table.shares.push_back(counts[i] / cells.rows);
    cells.widths.push_back(cell.width() / domain.width());
  }
  const Bell all = bell_over(cells.table, 0, counts.size());
  const double sd = std::sqrt(all.variance);
  for (double& x : cells.table.values) x = (x - all.mean) / sd;
  for (double& width : cells.widths) width /= sd;
  return cells;
}

// A component for each stretch between two of the `cuts`, which count
// intervals. Each is as narrow as the spline's curvature at its middle, if that
// is less.
Mixture start_between(const std::vector<std::size_t>& cuts, const Binned& cells,
                      const PoissonFit& fit) {
  Mixture start;
  for (std::size_t k = 1; k < cuts.size(); ++k) {
    Bell bell = bell_over(cells.table, kCellsPerInterval * cuts[k - 1],
                          kCellsPerInterval * cuts[k]);
    if (!(bell.share * cells.rows >= kFewestRows)) continue;
    double sharpest = 0;
    for (std::size_t j = cuts[k - 1]; j < cuts[k]; ++j) {
      const double width =
          kCellsPerInterval * cells.widths[kCellsPerInterval * j];
      const double x = cells.table.values[kCellsPerInterval * j + 1] +
                       width / (2 * kCellsPerInterval);
      if (square(x - bell.mean) < bell.variance)
        sharpest = std::max(sharpest,
                            -2 * rebased(fit.spline()[j], 0.5, 1 / width)[2]);
    }
    start.proportions.push_back(bell.share);
    start.means.push_back(bell.mean);
    start.covariances.push_back(1 / std::max(1 / bell.variance, sharpest));
  }
  return start;
}

// The ends, and the knots at which the spline is lower than at those beside.
std::vector<std::size_t> cuts_at_dips(const std::vector<Cubic>& g) {
  std::vector<std::size_t> cuts = {0};
  for (std::size_t j = 2; j + 1 < g.size(); ++j) {
    if (g[j][0] < std::min(g[j - 1][0], g[j + 1][0])) cuts.push_back(j);
  }
  cuts.push_back(g.size());
  return cuts;
}

// One with a component for each peak, or two side by side for a single peak;
// and one with a broad component beneath the peaks.
std::vector<Mixture> starts_from(const Binned& cells, const PoissonFit& fit) {
  const Mixture peaks = start_between(cuts_at_dips(fit.spline()), cells, fit);
  if (peaks.size() == 0 || peaks.size() > kMostHumps) return {};
  const bool single = peaks.size() == 1;
  Mixture raised = peaks;
  for (double& share : raised.proportions) share *= 1 - kBackground;
  raised.proportions.push_back(kBackground);
  raised.means.push_back(0);
  raised.covariances.push_back(single ? 2 : 1);
  const Mixture halves{{0.5, 0.5}, {-kSqrt2 / 2, kSqrt2 / 2}, {0.5, 0.5}};
  return {single ? halves : peaks, raised};
}

// Nothing if a component is too small, or too narrow for the cells.
std::optional<Bells> bells_of(const Mixture& mixture, const Binned& cells,
                              const PoissonFit& fit) {
  const std::vector<double>& x = cells.table.values;
  Bells bells{std::vector<double>(x.size()), 0,
              3 * static_cast<double>(mixture.size())};
  for (std::size_t c = 0; c < mixture.size(); ++c) {
    const double sd = std::sqrt(mixture.covariances[c]);
    const auto home =
        std::lower_bound(x.begin() + 1, x.end() - 1, mixture.means[c]) -
        x.begin();
    if (sd < kFewestCells *
                 std::min(cells.widths[home - 1], cells.widths[home]) ||
        mixture.proportions[c] * cells.rows < kFewestRows)
      return std::nullopt;
    const double peak =
        cells.rows * mixture.proportions[c] / (sd * kSqrt2 * kSqrtPi);
    for (std::size_t i = 0; i < x.size(); ++i) {
      bells.means[i] += peak * cells.widths[i] *
                        std::exp(-square((x[i] - mixture.means[c]) / sd) / 2);
    }
  }
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double count = fit.counts()[i];
    if (count > 0)
      bells.gain += count * std::log(bells.means[i] / fit.means()[i]);
    bells.gain += fit.means()[i] - bells.means[i];
  }
  return std::isfinite(bells.gain) ? std::optional(std::move(bells))
                                   : std::nullopt;
}

}  // namespace

std::optional<Bells> best_bells(const Mesh& mesh, const PoissonFit& fit,
                                double cost, const Engine& engine) {
  const Binned cells = standardised_cells(mesh, fit.counts());
  const auto [finest, widest] =
      std::minmax_element(cells.widths.begin(), cells.widths.end());
  if (!(*widest < kMostGrading * *finest)) return std::nullopt;
  const EmSettings settings{Form::diagonal, square(*finest),
                            kQuietGain / cells.rows, kMostEmRounds, -kInfinity};
  const auto worth = [cost](const Bells& bells) {
    return bells.gain - cost * bells.parameters;
  };
  std::optional<Bells> best;
  for (const Mixture& start : starts_from(cells, fit)) {
    std::optional<Bells> bells =
        bells_of(run_em(cells.table.view(), start, settings, engine).mixture,
                 cells, fit);
    if (bells && (!best || worth(*bells) > worth(*best)))
      best = std::move(bells);
  }
  return best;
}

}  // namespace sandpile
