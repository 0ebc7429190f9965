#include "core/sample/grain_clumps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/sample/weighted_quantile.h"

namespace sandpile {
namespace {

// Neighbouring doubles are real data if the whole range is few of them.
constexpr double kNoiseOfRange = 1e-6;
// As shares of the usual gap: noise lies below this range, and data above it.
constexpr Interval kNoiseOfGap = {1e-9, 1e-5};

// What it takes to believe that clumps are an artefact. Fewer would be modes.
struct Evidence {
  double clumps;
  double effective_clumps;  // One over the sum of their squared shares.
  double separation;        // The typical gap between over the mean gap within.
};
// Random values, cut anywhere, reach a separation of about 5.
constexpr Evidence kEvenlySpaced = {10, 4, 10};
constexpr Evidence kUnevenlySpaced = {20, 15, 20};
constexpr double kLeastValuesPerClump = 1.5;

// Clumps are evenly spaced if this many of the spacings, and this share of
// them, are so near their median.
constexpr std::size_t kFewestEven = 9;
constexpr double kEvenShare = 0.7;
constexpr double kEvenSlack = 0.21;

// Gaps are judged without this share of the values at each end.
constexpr double kTailShare = 0.1;

// Below the lower quartile of the gaps lie only gaps within clumps, and few of
// those are this many times longer.
constexpr double kLongestInnerGap = 31.4;

// The shares of the length that gaps between clumps may leave to the others:
// under half for a light jitter, and most for a heavy one.
constexpr std::array<double, 2> kInnerLengths = {0.5, 0.9};
// How much shorter than the typical gap between clumps another may be.
constexpr double kShortestOuterGap = 0.47;

double gap_before(const std::vector<Lump>& lumps, std::size_t i) {
  return lumps[i].span.lo - lumps[i - 1].span.hi;
}

double distinct_values(const Lump& lump) {
  return lump.is_point() ? 1 : lump.count;
}

// Joins each lump to the one before where joined(i), at the mean of their rows.
template <class Joined>
std::vector<Lump> join(const std::vector<Lump>& lumps, Joined joined) {
  std::vector<Lump> result;
  result.reserve(lumps.size());
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    if (i == 0 || !joined(i)) {
      result.push_back(lumps[i]);
      continue;
    }
    Lump& last = result.back();
    last.count += lumps[i].count;
    last.mass += lumps[i].mass;
    const double mean = last.centre() + (lumps[i].centre() - last.centre()) *
                                            (lumps[i].count / last.count);
    last.span = {mean, mean};
  }
  return result;
}

struct Clump {
  Interval span;
  double values;
};

std::vector<Clump> cut_at(const std::vector<Lump>& lumps, double cut) {
  std::vector<Clump> clumps;
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    if (i == 0 || gap_before(lumps, i) >= cut)
      clumps.push_back({lumps[i].span, 0});
    clumps.back().span.hi = lumps[i].span.hi;
    clumps.back().values += distinct_values(lumps[i]);
  }
  return clumps;
}

// A length between each two neighbours, weighted by the smaller of them, so
// that a sparse tail has little say.
template <class Length>
std::vector<WeightedRow> between(const std::vector<Clump>& clumps,
                                 Length length) {
  std::vector<WeightedRow> lengths;
  lengths.reserve(clumps.size());
  for (std::size_t i = 1; i < clumps.size(); ++i) {
    lengths.push_back({length(clumps[i - 1].span, clumps[i].span),
                       std::min(clumps[i - 1].values, clumps[i].values)});
  }
  return lengths;
}

std::vector<WeightedRow> spacings_of(const std::vector<Clump>& clumps) {
  return between(
      clumps, [](Interval a, Interval b) { return b.middle() - a.middle(); });
}

double typical_width(const std::vector<Clump>& clumps) {
  std::vector<WeightedRow> widths;
  for (const Clump& clump : clumps) {
    if (clump.values > 1) widths.push_back({clump.span.width(), clump.values});
  }
  return weighted_median(widths);
}

bool evenly_spaced(const std::vector<Clump>& clumps) {
  std::vector<WeightedRow> spacings = spacings_of(clumps);
  const double typical = weighted_median(spacings);
  double even = 0;
  double all = 0;
  std::size_t count = 0;
  for (const WeightedRow& spacing : spacings) {
    all += spacing.w;
    if (std::abs(spacing.x - typical) >= kEvenSlack * typical) continue;
    even += spacing.w;
    ++count;
  }
  return count >= kFewestEven && even >= kEvenShare * all;
}

bool are_artefacts(const std::vector<Clump>& clumps) {
  const auto count = static_cast<double>(clumps.size());
  double values = 0;
  double squares = 0;
  double length = 0;
  for (const Clump& clump : clumps) {
    values += clump.values;
    squares += square(clump.values);
    length += clump.span.width();
  }
  const auto shows = [&](const Evidence& least) {
    if (count < least.clumps ||
        square(values) < least.effective_clumps * squares)
      return false;
    std::vector<WeightedRow> gaps =
        between(clumps, [](Interval a, Interval b) { return b.lo - a.hi; });
    return weighted_median(gaps) > least.separation * length / (values - count);
  };
  if (values < kLeastValuesPerClump * count || !shows(kEvenlySpaced))
    return false;
  std::vector<WeightedRow> spacings = spacings_of(clumps);
  return typical_width(clumps) < weighted_median(spacings) &&
         (evenly_spaced(clumps) || shows(kUnevenlySpaced));
}

// The longest gap that is arithmetic noise about 0, where no relative test sees
// it: such gaps are tiny, and no others come near them.
double noise_about_zero(const std::vector<Lump>& lumps) {
  const std::size_t quarter = lumps.size() / 4;
  const double usual =
      (lumps[lumps.size() - 1 - quarter].span.hi - lumps[quarter].span.lo) /
      static_cast<double>(lumps.size());
  for (std::size_t i = 1; i < lumps.size(); ++i) {
    const double gap = gap_before(lumps, i);
    if (gap > kNoiseOfGap.lo * usual && gap < kNoiseOfGap.hi * usual) return 0;
  }
  return kNoiseOfGap.lo * usual;
}

// The gaps at which clumps might part, shortest first.
std::vector<double> likely_cuts(const std::vector<Lump>& lumps) {
  const auto tail =
      static_cast<std::size_t>(kTailShare * static_cast<double>(lumps.size()));
  std::vector<WeightedRow> gaps;
  gaps.reserve(lumps.size());
  for (std::size_t i = tail + 1; i + tail < lumps.size(); ++i)
    gaps.push_back({gap_before(lumps, i), gap_before(lumps, i)});
  std::vector<double> cuts;
  cuts.reserve(kInnerLengths.size() + 1);
  for (const double share : kInnerLengths)
    cuts.push_back(kShortestOuterGap * weighted_quantile(gaps, share));
  cuts.push_back(kLongestInnerGap * gaps[gaps.size() / 4].x);
  std::sort(cuts.begin(), cuts.end());
  return cuts;
}

}  // namespace

void merge_arithmetic_noise(std::vector<Lump>& lumps) {
  if (lumps.empty()) return;
  const double most =
      kNoiseOfRange * (lumps.back().span.hi - lumps.front().span.lo);
  const double noise = noise_about_zero(lumps);
  lumps = join(lumps, [&](std::size_t i) {
    const Interval both = {lumps[i - 1].span.lo, lumps[i].span.hi};
    return both.width() <= noise ||
           (both.width() <= most && same_but_for_rounding(both.lo, both.hi));
  });
}

double merge_clumps(std::vector<Lump>& lumps) {
  if (static_cast<double>(lumps.size()) < kEvenlySpaced.clumps) return 0;
  // A cut too short sheds the ends of clumps, so an even spacing is looked for
  // at every cut before an uneven one is accepted.
  std::vector<Clump> best;
  double best_cut = 0;
  for (const double cut : likely_cuts(lumps)) {
    std::vector<Clump> clumps = cut_at(lumps, cut);
    if (!are_artefacts(clumps)) continue;
    if (best.empty() || evenly_spaced(clumps)) {
      best = std::move(clumps);
      best_cut = cut;
    }
  }
  if (best.empty()) return 0;
  lumps = join(lumps,
               [&](std::size_t i) { return gap_before(lumps, i) < best_cut; });
  return typical_width(best);
}

}  // namespace sandpile
