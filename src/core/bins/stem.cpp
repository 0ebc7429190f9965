#include "core/bins/stem.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "core/bins/layout.h"
#include "core/sample/tally.h"

namespace sandpile {
namespace {

struct StemScale {
  double per_unit;  // Leaves of 1 to a unit of the data.
  double span;      // Of a line, in leaves.

  double digits_of(double x) const {
    return std::floor(std::abs(x) * per_unit + 0.5);
  }
  // Lines count outwards from 0 both ways, so -0 and 0 are different stems.
  double line_of(double x) const {
    const double outwards = std::floor(digits_of(x) / span);
    return x < 0 ? -1 - outwards : outwards;
  }
  double stem_of(double line) const {
    const double stem = std::floor((line < 0 ? -1 - line : line) * span / 10);
    return line < 0 ? -stem : stem;
  }
};

// The range is brought to between 10 and 100 leaves, and a line then spans more
// of them for a longer range or a smaller sample, as in R's stem().
StemScale stem_scale(Interval range, double n, double scale) {
  // Rows: a range of under 25 leaves, under 50, or more. Columns: over 100
  // observations, over 25, or fewer.
  constexpr std::array<std::array<double, 3>, 3> kSpans = {
      {{1, 2, 5}, {2, 5, 10}, {5, 10, 20}}};
  constexpr double kSoundDigits = 13;  // A finer leaf would be rounding noise.
  constexpr double kMostDecimals = 300;  // A higher power of ten may overflow.

  const double size = std::max(std::abs(range.lo), std::abs(range.hi));
  const bool constant = same_but_for_rounding(range.lo, range.hi);
  const double extent = constant ? (size > 0 ? size : 1) : range.width();
  const double length = extent / scale * (1 + kEvenSlack);
  const double per_unit = std::pow(
      10,
      std::min({1 - std::floor(std::log10(length)),
                kSoundDigits - std::floor(std::log10(size)), kMostDecimals}));
  if (constant) return {per_unit, 10};
  const double leaves = length * per_unit;
  const double span = kSpans[leaves < 25 ? 0 : (leaves < 50 ? 1 : 2)]
                            [n > 100 ? 0 : (n > 25 ? 1 : 2)];
  // So short a line would show only one or two different leaves.
  return span < 5 ? StemScale{10 * per_unit, 10 * span}
                  : StemScale{per_unit, span};
}

}  // namespace

StemDisplay stem_and_leaf(const Sample& sample, double scale,
                          const Engine& engine) {
  const bool sampled = sample.rows.weighting == Weighting::sampling;
  const StemScale layout = stem_scale(
      sample.range, sampled ? sample.finite.rows : sample.finite.weight, scale);
  const double first = layout.line_of(sample.range.lo);
  const double count = layout.line_of(sample.range.hi) - first + 1;
  if (!(count <= kMostBins)) throw BinRefusal({"too_many", {count}});

  StemDisplay display{1 / layout.per_unit, {}};
  for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i)
    display.lines.push_back(
        {layout.stem_of(first + static_cast<double>(i)), {}, 0});
  for_each_sorted(sample.rows, engine, [&](double value, double weight) {
    StemLine& line = display.lines.at(
        static_cast<std::size_t>(layout.line_of(value) - first));
    line.leaves.insert(
        line.leaves.end(), sampled ? 1 : static_cast<std::size_t>(weight),
        static_cast<int>(std::fmod(layout.digits_of(value), 10)));
    line.share += weight;
  });
  for (StemLine& line : display.lines) line.share /= sample.finite.weight;
  return display;
}

}  // namespace sandpile
