#include "core/spline/end_blocks.h"

#include <array>
#include <cmath>
#include <optional>

namespace sandpile {
namespace {

// The run is this many blocks, with rows enough to show its level. Among fewer
// blocks in all, it could be the top of a bell.
constexpr std::size_t kRun = 6;
constexpr double kFewestRunRows = 60;
constexpr std::size_t kFewestBlocks = 10;
// The ratio of each block to the one outside it. A steeper run is a slope of
// counts, such as a Poisson's, whose end value has a whole step to itself.
constexpr Interval kLevelRatios = {0.82, 1.12};
// The run may depart from its trend by chance and by this share, up to the 99%
// point of chi-squared on four degrees of freedom.
constexpr double kBend = 0.05;
constexpr double kMostMisfit = 13.3;
// In standard errors.
constexpr double kClearShortfall = 2;
// A block under this share of a full one is more likely the foot of a steep
// rise, unless the run has the rows to rule that out.
constexpr double kFootShare = 0.35;
constexpr double kRowsToRuleOutFoot = 250;

// The mass that the trend of the run after `end` would give a block like its
// own in that place; nothing if there is no level run, or no clear shortfall.
template <class Blocks>
std::optional<double> full_mass(Blocks end) {
  const double width = end->span.width();
  std::array<double, 2> halves{};
  double rows = 0;
  for (std::size_t k = 1; k <= kRun; ++k) {
    const double steps = std::abs(end[k].centre() - end->centre()) / width;
    if (std::abs(steps / static_cast<double>(k) - 1) > kBend) return {};
    halves[2 * k > kRun ? 1 : 0] += end[k].mass;
    rows += end[k].count;
  }
  const double ratio = std::pow(halves[1] / halves[0], 2.0 / kRun);
  if (rows < kFewestRunRows || !(ratio > kLevelRatios.lo) ||
      !(ratio < kLevelRatios.hi))
    return {};

  const double mass = halves[0] + halves[1];
  double powers = 0;
  for (std::size_t k = 1; k <= kRun; ++k) powers += std::pow(ratio, k);
  const auto surprise = [&](std::size_t k) {
    const double expected = rows * std::pow(ratio, k) / powers;
    return (rows * (end[k].mass / mass) - expected) /
           std::sqrt(expected + square(kBend * expected));
  };
  double misfit = 0;
  for (std::size_t k = 1; k <= kRun; ++k) misfit += square(surprise(k));
  if (misfit > kMostMisfit || surprise(0) > -kClearShortfall) return {};
  const double full = mass / powers;
  if (end->mass < kFootShare * full && rows < kRowsToRuleOutFoot) return {};
  return full;
}

// The block still holds the recorded `value`, and is as dense as a full one.
void trim(Lump& block, double full, double inner, double value) {
  const double width = block.span.width();
  const double filled = width * (block.mass / full);
  const double outer = value < inner ? std::min(value, inner - filled)
                                     : std::max(value, inner + filled);
  block.span = {std::min(inner, outer), std::max(inner, outer)};
  block.mass = full * (block.span.width() / width);
}

}  // namespace

void trim_end_blocks(Grain& grain, const std::vector<Lump>& lumps) {
  std::vector<Lump>& blocks = grain.blocks;
  if (blocks.size() < kFewestBlocks) return;
  Lump& low = blocks.front();
  Lump& high = blocks.back();
  const double least = lumps.front().span.lo;
  const double most = lumps.back().span.hi;
  // A row beyond a block shows that the data do not stop within it.
  if (least > low.span.lo && least < low.span.hi) {
    if (const auto full = full_mass(blocks.begin()))
      trim(low, *full, low.span.hi, least);
  }
  if (most > high.span.lo && most < high.span.hi) {
    if (const auto full = full_mass(blocks.rbegin()))
      trim(high, *full, high.span.lo, most);
  }
}

}  // namespace sandpile
