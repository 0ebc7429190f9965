// Lumps from rows, and a distribution from lumps.

#include "core/sample/grain.h"
#include "core/sample/tally.h"

namespace sandpile {
namespace {

// Enough to show any rounding or spike that could sway an estimate.
constexpr std::size_t kRowsExamined = 1 << 14;

template <class Count>
std::vector<Lump> lumps_from(const Rows& rows, Count count) {
  const Tally masses = count(rows);
  // A sampling weight is not a repeat.
  Tally counts;
  if (rows.weighting == Weighting::sampling) {
    Rows counted = rows;
    counted.weighting = Weighting::none;
    counts = count(counted);
  }
  std::vector<Lump> lumps;
  lumps.reserve(masses.size());
  // A weight can be scaled to nothing, so the counts may have more values.
  for (std::size_t i = 0, j = 0; i < masses.size(); ++i) {
    const double value = masses.values[i];
    while (j < counts.size() && counts.values[j] < value) ++j;
    const double mass = masses.weights[i];
    lumps.push_back(
        {{value, value}, j < counts.size() ? counts.weights[j] : mass, mass});
  }
  return lumps;
}

}  // namespace

Curve cumulative_mass(const Grain& grain) {
  std::vector<Lump> all = grain.loose;
  all.insert(all.end(), grain.blocks.begin(), grain.blocks.end());
  std::vector<double> ends;
  ends.reserve(2 * all.size());
  for (const Lump& lump : all)
    ends.insert(ends.end(), {lump.span.lo, lump.span.hi});
  sort_unique(ends);

  // Each lump is shared out directly. A running sum of heights would lose the
  // wide blocks in the rounding of the narrow ones.
  std::vector<double> at(ends.size());
  std::vector<double> before(ends.size());
  for (const Lump& lump : all) {
    auto i = static_cast<std::size_t>(
        std::lower_bound(ends.begin(), ends.end(), lump.span.lo) -
        ends.begin());
    if (lump.is_point()) at[i] += lump.mass;
    for (; ends[i] < lump.span.hi; ++i)
      before[i + 1] +=
          lump.mass * ((ends[i + 1] - ends[i]) / lump.span.width());
  }
  Curve corners;
  double total = 0;
  const auto add = [&](double x, double mass) {
    corners.x.push_back(x);
    corners.y.push_back(total += mass);
  };
  for (std::size_t i = 0; i < ends.size(); ++i) {
    add(ends[i], before[i]);
    if (at[i] > 0) add(ends[i], at[i]);
  }
  return corners;
}

std::vector<Lump> lumps_of(const Rows& rows, const Engine& engine) {
  return lumps_from(rows,
                    [&](const Rows& read) { return tally(read, engine); });
}

std::vector<Lump> probed_lumps(const Rows& rows) {
  // A probe of a table of frequencies would skip values, and make even gaps
  // look uneven.
  if (rows.weighting == Weighting::frequency) return lumps_of(rows, Engine{});
  return lumps_among(rows, kRowsExamined);
}

std::vector<Lump> lumps_among(const Rows& rows, std::size_t count) {
  return lumps_from(rows, [&](const Rows& read) { return probe(read, count); });
}

}  // namespace sandpile
