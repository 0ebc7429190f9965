#include "core/sample/grain_heaps.h"

#include <algorithm>

namespace sandpile {
namespace {

// The thresholds on lengths avoid simple fractions, which rounded data would
// meet exactly and pass or fail by their units.

// A second rounding makes one gap up to twice the next. A longer one is a void.
constexpr double kVoid = 2.13;

// A heap is this many times as common as both its neighbours.
constexpr double kHeaped = 1.5;

// Heaps are taken for rounding when this many gaps in a row agree, to within
// this share or one finer step.
constexpr std::size_t kEvenGaps = 3;
constexpr double kUnitSlack = 0.23;
constexpr double kOneStep = 1.03;

// A cell must be this much wider on some side to be a coarser one.
constexpr double kCoarser = 1.07;

Gaps without_void(Gaps gaps) {
  return gaps.most() > kVoid * gaps.least() ? Gaps{gaps.least(), gaps.least()}
                                            : gaps;
}

}  // namespace

double ties_beside(const std::vector<Lump>& lumps, std::size_t i) {
  return std::max(i > 0 ? lumps[i - 1].ties() : 0,
                  i + 1 < lumps.size() ? lumps[i + 1].ties() : 0);
}

Interval Gaps::cell(double value) const {
  const Gaps near = without_void(*this);
  return {value - near.left / 2, value + near.right / 2};
}

Gaps gaps_beside(const std::vector<Lump>& lumps, std::size_t i) {
  const Interval own = lumps[i].span;
  return {i > 0 ? own.lo - lumps[i - 1].span.hi : kInfinity,
          i + 1 < lumps.size() ? lumps[i + 1].span.lo - own.hi : kInfinity};
}

Heaps::Heaps(const std::vector<Lump>& lumps)
    : lumps_(lumps), left_(lumps.size()), right_(lumps.size()) {
  const std::size_t size = lumps.size();
  // Whether i stands above `side`, and so looks past it for its own kind.
  const auto above = [&](std::size_t i, std::size_t side) {
    const double ties = lumps[i].ties();
    return side < size && (dwarfs(ties, lumps[side].ties(), kTowering) ||
                           dwarfs(ties, ties_beside(lumps, i), kHeaped));
  };
  const auto link = [&](std::vector<std::size_t>& next, bool rightwards) {
    std::size_t last = size;
    std::vector<std::size_t> tall = {size};
    for (std::size_t k = 0; k < size; ++k) {
      const std::size_t i = rightwards ? size - 1 - k : k;
      // Bumps among the finer values are not of its kind either.
      while (tall.size() > 1 &&
             dwarfs(lumps[i].ties(), lumps[tall.back()].ties(), kUnmistakable))
        tall.pop_back();
      const std::size_t found = above(i, last) ? tall.back() : last;
      next[i] = found < size ? found : i;
      if (above(i, i - 1) || above(i, i + 1)) tall.push_back(i);
      last = i;
    }
  };
  link(left_, false);
  link(right_, true);
}

double Heaps::distance(std::size_t from, std::size_t to) const {
  if (from == to) return kInfinity;
  return std::abs(lumps_[to].centre() - lumps_[from].centre());
}

std::size_t Heaps::even_gaps(std::size_t i,
                             const std::vector<std::size_t>& next, double unit,
                             double slack) const {
  std::size_t count = 0;
  for (; count < kEvenGaps && std::abs(distance(i, next[i]) - unit) <= slack;
       i = next[i])
    ++count;
  return count;
}

std::optional<Lump> Heaps::excess(std::size_t i) const {
  const Lump& lump = lumps_[i];
  if (lump.ties() <= 1 || (left_[i] + 1 == i && right_[i] == i + 1))
    return std::nullopt;
  const Gaps fine = gaps_beside(lumps_, i);
  const Gaps coarse =
      without_void({distance(i, left_[i]), distance(i, right_[i])});
  const double unit = coarse.least();
  if (std::isinf(unit)) return std::nullopt;
  const double slack = std::max(kUnitSlack * unit, kOneStep * fine.least());
  if (even_gaps(i, left_, unit, slack) + even_gaps(i, right_, unit, slack) <
      kEvenGaps)
    return std::nullopt;

  // What the value would hold anyway is judged from the finer neighbours.
  double finer = 0;
  double usual = 0;
  const auto look = [&](double wide, double narrow, std::size_t side) {
    if (wide < kCoarser * narrow) return;
    finer += 1;
    usual += lumps_[side].ties();
  };
  look(coarse.left, fine.left, i - 1);
  look(coarse.right, fine.right, i + 1);
  if (finer == 0 || usual >= finer * lump.count) return std::nullopt;
  // Beside untied values, none of a heap is there by chance.
  const double share = usual <= finer ? 1 : 1 - usual / finer / lump.count;
  return Lump{coarse.cell(lump.centre()), share * lump.count,
              share * lump.mass};
}

}  // namespace sandpile
