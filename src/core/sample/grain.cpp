#include "core/sample/grain.h"

#include <cmath>
#include <utility>

#include "core/sample/grain_atoms.h"
#include "core/sample/grain_clumps.h"
#include "core/sample/grain_heaps.h"
#include "core/sample/weighted_quantile.h"

namespace sandpile {
namespace {

// The mean number of rows that share a row's value, itself included, from which
// ties matter: just above it, least-squares cross-validation runs off to 0.
constexpr double kHeavyTies = 1.5;
// The share of the rows that rounding has tied by then.
constexpr double kRoundedShare = 1.0 / 3;

// Beside a value with this many rows, a place is seldom empty by chance.
constexpr double kCrowded = 5;
// Two gaps are even if their ratio is below the first, or within the second of
// a whole number. A third of random gaps pass.
constexpr double kEvenRatio = 1.57;
constexpr double kWholeRatioSlack = 0.097;

// A second rounding alternates long and short gaps, a ripple two steps long.
// Smoothing over this much more of their difference hides it.
constexpr double kUnevenness = 0.75;

// Heaps are reported when this many, with this share of the rows, are this much
// further apart than the step. Chance makes a few in any long lattice.
constexpr double kLeastHeaped = 0.05;
constexpr std::size_t kFewestHeaps = 3;
constexpr double kHeapSteps = 1.57;

void sort_by_centre(std::vector<Lump>& lumps) {
  const auto before = [](const Lump& a, const Lump& b) {
    return a.centre() < b.centre();
  };
  if (!std::is_sorted(lumps.begin(), lumps.end(), before))
    std::stable_sort(lumps.begin(), lumps.end(), before);
}

// Takes from `lumps` what belongs to coarser steps, and returns it as blocks.
// The heaps are a rounded sample in turn, so tens are found among fives.
std::vector<Lump> take_heaps(std::vector<Lump>& lumps) {
  const Heaps heaps(lumps);
  std::vector<std::size_t> places;
  std::vector<Lump> excesses;
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    if (const std::optional<Lump> excess = heaps.excess(i)) {
      places.push_back(i);
      excesses.push_back(*excess);
    }
  }
  if (places.empty()) return {};
  std::vector<Lump> layer = excesses;
  for (std::size_t k = 0; k < places.size(); ++k) {
    Lump& lump = lumps[places[k]];
    layer[k].span = lump.span;
    lump.count -= layer[k].count;
    lump.mass -= layer[k].mass;
  }
  std::vector<Lump> blocks;
  if (layer.size() < lumps.size()) blocks = take_heaps(layer);
  for (std::size_t k = 0; k < places.size(); ++k) {
    if (layer[k].count > 0)
      blocks.push_back({excesses[k].span, layer[k].count, layer[k].mass});
  }
  return blocks;
}

bool is_even(Gaps gaps, double count) {
  const double ratio = gaps.most() / gaps.least();
  const double whole = count < kCrowded ? std::round(ratio) : 2;
  return ratio < kEvenRatio || std::abs(ratio - whole) < kWholeRatioSlack;
}

// The mean number of copies of a row; 1 if ties are few or due to rounding,
// which leaves even gaps.
double copies_among(const std::vector<Lump>& lumps, double heaped_rows) {
  double rows = 0;
  double sharing = 0;
  double even = heaped_rows;
  double uneven = 0;
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    const Lump& lump = lumps[i];
    rows += lump.count;
    sharing += lump.count * lump.ties();
    if (lump.ties() <= 1 || i == 0 || i + 1 == lumps.size()) continue;
    (is_even(gaps_beside(lumps, i), lump.count) ? even : uneven) += lump.count;
  }
  return uneven > even && sharing >= kHeavyTies * rows ? sharing / rows : 1;
}

// What each tied value suggests, weighted by its rows.
struct Votes {
  std::vector<WeightedRow> steps;
  std::vector<WeightedRow> resolutions;

  void add(double step, double unevenness, double rows) {
    steps.push_back({step, rows});
    resolutions.push_back({step + kUnevenness * unevenness, rows});
  }
};

// The gaps beside a value; or, if it stands alone as a code for a missing value
// does, the widest of the next few gaps.
Gaps usual_gaps(const std::vector<Lump>& lumps, std::size_t i) {
  constexpr std::size_t kGapsBeyond = 4;
  // Stray values between the steps seldom make the gaps this much shorter.
  constexpr double kAlone = 5.3;
  const Gaps own = gaps_beside(lumps, i);
  double beyond = 0;
  for (std::size_t away = 1; away <= kGapsBeyond; ++away) {
    if (i > away) beyond = std::max(beyond, gaps_beside(lumps, i - away).left);
    if (i + away + 1 < lumps.size())
      beyond = std::max(beyond, gaps_beside(lumps, i + away).right);
  }
  return beyond > 0 && own.least() > kAlone * beyond ? Gaps{beyond, beyond}
                                                     : own;
}

// Makes a block of each tied value.
Votes spread_ties(const std::vector<Lump>& lumps, Grain& grain) {
  Votes votes;
  grain.loose.reserve(lumps.size());
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    const Lump& lump = lumps[i];
    if (lump.count <= 0) continue;
    if (lump.ties() <= 1 || grain.copies > 1 || lumps.size() == 1) {
      grain.loose.push_back(lump);
      continue;
    }
    const Gaps gaps = usual_gaps(lumps, i);
    const Interval cell = gaps.cell(lump.centre());
    grain.blocks.push_back({cell, lump.count, lump.mass});
    if (lump.count < kCrowded) {
      votes.add(gaps.least(), 0, lump.count);
    } else {
      votes.add(cell.width(), 2 * (cell.width() - gaps.least()), lump.count);
    }
  }
  return votes;
}

void describe_rounding(Votes votes, const std::vector<Lump>& heaps, double rows,
                       Grain& grain) {
  for (const Lump& heap : heaps) votes.add(heap.span.width(), 0, heap.count);
  double tied = 0;
  for (const WeightedRow& step : votes.steps) tied += step.w;
  if (tied >= kRoundedShare * rows) {
    grain.step = weighted_median(votes.steps);
    grain.ties.resolution = weighted_median(votes.resolutions);
  }

  std::vector<WeightedRow> units;
  double excess = 0;
  for (const Lump& heap : heaps) {
    if (heap.span.width() < kHeapSteps * grain.step) continue;
    units.push_back({heap.span.width(), heap.count});
    excess += heap.count;
  }
  if (units.size() < kFewestHeaps || excess < kLeastHeaped * rows) return;
  grain.heaps = units.size();
  grain.heap_unit = weighted_median(units);
  grain.heap_share = excess / rows;
  grain.ties.resolution =
      std::max(grain.ties.resolution,
               weighted_quantile(units, 1 - kLeastHeaped / grain.heap_share));
}

// The least gap beside a tied value, or 0.
double step_between(const std::vector<Lump>& lumps) {
  double step = kInfinity;
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    if (lumps[i].ties() > 1)
      step = std::min(step, gaps_beside(lumps, i).least());
  }
  return std::isinf(step) ? 0 : step;
}

// A block that is left with no width, there or by rounding, is a loose value.
void clip_blocks(Interval bounds, Grain& grain) {
  for (Lump& block : grain.blocks) {
    block.span = {std::clamp(block.span.lo, bounds.lo, bounds.hi),
                  std::clamp(block.span.hi, bounds.lo, bounds.hi)};
  }
  const std::size_t loose = grain.loose.size();
  take(grain.blocks, grain.loose,
       [&](std::size_t i) { return grain.blocks[i].is_point(); });
  if (grain.loose.size() > loose) sort_by_centre(grain.loose);
}

}  // namespace

Grain find_grain(std::vector<Lump> lumps, const AtomRule& atoms,
                 Interval bounds) {
  Grain grain;
  merge_arithmetic_noise(lumps);
  if (!atoms.given.empty()) take_given_atoms(lumps, atoms.given, grain.atoms);
  grain.jitter = merge_clumps(lumps);
  grain.ties.spikes = find_spikes(lumps);
  if (atoms.find) take_found_atoms(lumps, grain.atoms);
  sort_by_centre(grain.atoms);
  if (lumps.empty()) grain.ties.resolution = step_between(grain.atoms);
  if (std::all_of(lumps.begin(), lumps.end(),
                  [](const Lump& lump) { return lump.ties() <= 1; })) {
    grain.loose = std::move(lumps);
    return grain;
  }

  const double rows = total_of(lumps, &Lump::count);
  const std::vector<Lump> heaps = take_heaps(lumps);
  grain.copies = copies_among(lumps, total_of(heaps, &Lump::count));
  describe_rounding(spread_ties(lumps, grain), heaps, rows, grain);
  grain.blocks.insert(grain.blocks.end(), heaps.begin(), heaps.end());
  clip_blocks(bounds, grain);
  sort_by_centre(grain.blocks);
  grain.ties.step = grain.step;
  grain.ties.copies = grain.copies > 1;
  return grain;
}

}  // namespace sandpile
