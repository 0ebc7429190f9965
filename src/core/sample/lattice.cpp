#include "core/sample/lattice.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/sample/grain_clumps.h"
#include "core/sample/weighted_quantile.h"

namespace sandpile {
namespace {

// Enough rows that their gaps share no wider step by chance.
constexpr std::size_t kLatticeProbe = 1 << 13;

// In steps: loose enough for data that were once stored in single precision.
constexpr double kOnLattice = 1e-3;
// Beyond this many steps, a gap's rounding hides whether it is a multiple.
constexpr double kMostSteps = 200;
// The shortest gap is taken to be at most this many steps.
constexpr int kMostParts = 20;
// Values off the lattice may spoil one gap in this many.
constexpr std::size_t kGapsPerStray = 10;

// The commonest values speak for all if they hold this share of the rows, and
// are too many to share a wider step by chance.
struct Bulk {
  double share;
  std::size_t values;
};
constexpr std::array<Bulk, 3> kBulks = {{{0.75, 5}, {0.95, 3}, {1, 2}}};

bool is_multiple(double gap, double step) {
  const double steps = gap / step;
  return steps > 0.5 && std::abs(steps - std::round(steps)) <= kOnLattice;
}

// `step`, made more precise, if all but `strays` of the increasing `gaps` are
// multiples of it; else 0.
double fit_step(const std::vector<double>& gaps, double step,
                std::size_t strays) {
  double length = 0;
  double steps = 0;
  std::size_t used = 0;
  for (; used < gaps.size() && gaps[used] < kMostSteps * step; ++used) {
    if (is_multiple(gaps[used], step)) {
      length += gaps[used];
      steps += std::round(gaps[used] / step);
      step = length / steps;
    } else if (strays-- == 0) {
      return 0;
    }
  }
  return 2 * used > gaps.size() ? step : 0;
}

Lattice lattice_through(const std::vector<Lump>& lumps) {
  std::vector<double> gaps;
  for (std::size_t i = 1; i < lumps.size(); ++i)
    gaps.push_back(lumps[i].centre() - lumps[i - 1].centre());
  std::sort(gaps.begin(), gaps.end());
  // A stray spoils the gaps on both its sides.
  const std::size_t strays = gaps.size() / (2 * kGapsPerStray) * 2;
  Lattice found;
  for (int parts = 1; parts <= kMostParts && found.step == 0; ++parts)
    found.step = fit_step(gaps, gaps[strays] / parts, strays);
  double most = 0;
  for (std::size_t i = 1; i < lumps.size() && found.step > 0; ++i) {
    const double rows = std::min(lumps[i - 1].count, lumps[i].count);
    const double value = lumps[i - 1].centre();
    if (rows > most && is_multiple(lumps[i].centre() - value, found.step)) {
      most = rows;
      found.anchor = value;
    }
  }
  return found;
}

}  // namespace

Lattice find_lattice(const Rows& rows) {
  std::vector<Lump> lumps = lumps_among(rows, kLatticeProbe);
  merge_arithmetic_noise(lumps);
  std::vector<WeightedRow> counts;
  counts.reserve(lumps.size());
  for (const Lump& lump : lumps) counts.push_back({lump.count, lump.count});
  std::size_t tried = 0;
  for (const Bulk& bulk : kBulks) {
    const double least = weighted_quantile(counts, 1 - bulk.share);
    std::vector<Lump> common;
    std::copy_if(lumps.begin(), lumps.end(), std::back_inserter(common),
                 [&](const Lump& lump) { return lump.count >= least; });
    if (common.size() < bulk.values || common.size() == tried) continue;
    tried = common.size();
    const Lattice found = lattice_through(common);
    if (found.step > 0) return found;
  }
  return {};
}

}  // namespace sandpile
