#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bandwidth/reference.h"
#include "core/bandwidth/search.h"
#include "core/bandwidth/selection.h"
#include "core/cells/pair_sums.h"
#include "core/sample/spread.h"

namespace sandpile {

// The share of its usual scale that a sharp peak will draw a search down to; 1
// if there is none. It affects speed only: narrow cells are then filled at
// once.
double peak_narrowing(const Sample& sample);

// A problem with lengths in units of the robust sd, so that high powers of a
// bandwidth stay within range whatever the data's units.
struct Standardised {
  // Whether the quartiles may come from the cells, which saves a pass.
  enum class Quartiles : std::uint8_t { exact, close };

  // The search is expected to reach scales of `finest` * n^(-1/5).
  Standardised(const Problem& problem, double finest,
               Interval mirrors = kWholeLine,
               Quartiles quartiles = Quartiles::exact)
      : Standardised(problem, finest, mirrors,
                     start_from(problem, finest, quartiles)) {}

  // The size of psi. Between mirrors, scales beyond the interval's own length
  // leave only rounding noise.
  double psi(std::size_t order, double scale) {
    return std::abs(pairs.psi(order, std::min(scale, 2 * widest)));
  }

  // A scan from `top`. It goes deeper on a small sample, where that is cheap.
  Scan scan(double top) const {
    const double usual = oversmoothed(1, n);
    return {std::min(top, widest),
            usual / (n <= kDeepScanSize ? kDeepScan : kShallowScan), floor,
            kUsualEnd * usual};
  }

  Selection finish(Selection selection) {
    selection.rescale(unit);
    selection.zero_iqr = spread.iqr == 0;
    selection.cells = pairs.release_cells();
    return selection;
  }

  // How many times below the oversmoothed bandwidth a scan always goes, up to
  // this size and beyond it.
  static constexpr double kDeepScanSize = 50000;
  static constexpr double kDeepScan = 64;
  static constexpr double kShallowScan = 4;
  // A kernel this many times as wide as the data's range hides them entirely.
  static constexpr double kMostRanges = 100;

  Spread spread;
  double unit;
  double n;
  double floor;
  double widest;   // A larger bandwidth would change nothing.
  double highest;  // Where a search starts that trusts no normal reference.
  PairSums pairs;

 private:
  struct Start {
    Spread spread;
    std::optional<Cells> cells;
  };

  static Start start_from(const Problem& problem, double finest,
                          Quartiles quartiles);

  Standardised(const Problem& problem, double finest, Interval mirrors,
               Start start)
      : spread(start.spread),
        unit(spread.robust(kNormalIqr)),
        n(problem.sample.size()),
        floor(problem.least_bw / unit),
        widest(std::min({mirrors.width() / 2, problem.widest_bw(),
                         kMostRanges * problem.sample.range.width()}) /
               unit),
        highest(problem.goes_round() ? widest
                                     : kHighestStart * oversmoothed(1, n)),
        pairs(problem.sample, unit, finest * std::pow(n, -0.2), problem.engine,
              mirrors, std::move(start.cells), problem.period) {}
};

}  // namespace sandpile
