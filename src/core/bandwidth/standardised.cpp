#include "core/bandwidth/standardised.h"

#include "core/sample/tally.h"

namespace sandpile {
namespace {

// A probe of this many rows sizes the cells, if half are distinct.
constexpr std::size_t kScaleProbe = 2048;

// Quartiles this many cells apart can be read from the cells.
constexpr double kCellsPerIqr = 100;

// On fewer rows, the pass for the exact quartiles costs next to nothing.
constexpr double kManyRows = 1 << 20;

// A peak is measured where this share of the probe is most crowded. Its scale,
// as a share of the sample's, is ignored above this range and raised to within
// it.
constexpr std::size_t kRowsPerPeakRow = 16;
constexpr Interval kSharpPeaks = {1.0 / 16, 1.0 / 4};
// On fewer rows, a wasted pass costs little more than the probe.
constexpr double kRowsWorthProbing = 1 << 16;

double scale_of(const std::vector<double>& probed, double sd) {
  if (probed.size() < kScaleProbe / 2) return 0;
  const double iqr = probed[3 * probed.size() / 4] - probed[probed.size() / 4];
  return std::min(sd, iqr / kNormalIqr);
}

double probed_scale(const Sample& sample) {
  return scale_of(probe(sample.rows, kScaleProbe).values, sample.sd);
}

// Where the cumulative weight reaches `wanted`, were each cell evenly filled.
double interpolate(const Cells& cells, double wanted) {
  std::size_t i = 0;
  for (; i + 1 < cells.size() && wanted > cells.moments[i].weight(); ++i)
    wanted -= cells.moments[i].weight();
  return cells.left[i] +
         cells.width * std::clamp(wanted / cells.moments[i].weight(), 0.0, 1.0);
}

}  // namespace

double peak_narrowing(const Sample& sample) {
  if (sample.finite.rows < kRowsWorthProbing || sample.rows.weighted())
    return 1;
  const std::vector<double> values = probe(sample.rows, kScaleProbe).values;
  const double scale = scale_of(values, sample.sd);
  if (!(scale > 0)) return 1;
  const std::size_t rows = values.size() / kRowsPerPeakRow;
  double shortest = kInfinity;
  for (std::size_t i = rows; i < values.size(); ++i)
    shortest = std::min(shortest, values[i] - values[i - rows]);
  // The sd of a normal density that is as high.
  const double share = shortest * kRowsPerPeakRow / (kSqrt2 * kSqrtPi) / scale;
  return share < kSharpPeaks.hi ? std::max(share, kSharpPeaks.lo) : 1;
}

Standardised::Start Standardised::start_from(const Problem& problem,
                                             double finest,
                                             Quartiles quartiles) {
  const Sample& sample = problem.sample;
  Start start{};
  const double scale =
      sample.finite.rows >= kManyRows && !sample.iqr ? probed_scale(sample) : 0;
  const double width =
      PairSums::width_for(finest * std::pow(sample.size(), -0.2) * scale);
  if (scale > 0 && std::isnormal(width))
    start.cells = fill_cells(sample, width, problem.engine);
  if (start.cells) {
    const double total = sample.finite.weight;
    const auto between = [&](double margin) {
      return interpolate(*start.cells, 0.75 * total - margin) -
             interpolate(*start.cells, 0.25 * total + margin);
    };
    // The IQR is unused if it is surely the larger measure of spread.
    const double least = between(2 * total / sample.size()) - 2 * width;
    const bool close = quartiles == Quartiles::close && problem.least_bw == 0 &&
                       least > kCellsPerIqr * width;
    if (close || least > kNormalIqr * sample.sd) {
      start.spread = {sample.sd, between(0)};
      return start;
    }
  }
  start.spread = spread_of(sample, problem.engine);
  return start;
}

}  // namespace sandpile
