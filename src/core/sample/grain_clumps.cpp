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
// Random values, cut anywhere, reach a separation of about 5. A cut is tried if
// the mean gaps alone come near the least.
constexpr Evidence kEvenlySpaced = {10, 4, 10};
constexpr Evidence kUnevenlySpaced = {20, 15, 20};
constexpr double kWorthTrying = 8;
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

// Joins neighbours for whose spans joined(a, b), at the mean of their rows.
template <class Joined>
void join(std::vector<Lump>& lumps, Joined joined) {
  std::size_t kept = 1;
  Interval before = lumps.front().span;
  for (std::size_t i = 1; i < lumps.size(); ++i) {
    const Lump lump = lumps[i];
    if (!joined(std::exchange(before, lump.span), lump.span)) {
      lumps[kept++] = lump;
      continue;
    }
    Lump& last = lumps[kept - 1];
    last.count += lump.count;
    last.mass += lump.mass;
    const double mean = last.centre() + (lump.centre() - last.centre()) *
                                            (lump.count / last.count);
    last.span = {mean, mean};
  }
  lumps.resize(kept);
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

// The central gaps, counted and summed by length on a logarithmic scale, which
// spares every ordinary sample a sort.
class GapSizes {
 public:
  struct Sums {
    double count = 0;
    double length = 0;
  };

  explicit GapSizes(const std::vector<Lump>& lumps) {
    const auto tail = static_cast<std::size_t>(
        kTailShare * static_cast<double>(lumps.size()));
    const std::size_t end = lumps.size() - tail;
    // An irrational factor keeps the gaps of a lattice off the bins' edges.
    unit_ = (lumps[end - 1].span.lo - lumps[tail].span.hi) / kSqrtPi;
    for (std::size_t i = tail + 1; i < end; ++i) {
      const double gap = gap_before(lumps, i);
      Sums& sums = up_to_[bin_of(gap)];
      sums.count += 1;
      sums.length += gap;
    }
    for (std::size_t bin = 1; bin < kBins; ++bin) {
      up_to_[bin].count += up_to_[bin - 1].count;
      up_to_[bin].length += up_to_[bin - 1].length;
    }
  }

  // A gap below which lies `share` of that part of the sums.
  double quantile(double Sums::*part, double share) const {
    std::size_t bin = 0;
    while (up_to_[bin].*part < share * up_to_.back().*part) ++bin;
    const Sums before = bin > 0 ? up_to_[bin - 1] : Sums{};
    return (up_to_[bin].length - before.length) /
           std::max(up_to_[bin].count - before.count, 1.0);
  }

  // The mean gap above `cut`, over the mean gap below it.
  double separation(double cut) const {
    const Sums below = up_to_[bin_of(cut)];
    const Sums all = up_to_.back();
    return (all.length - below.length) / (all.count - below.count) /
           (below.length / below.count);
  }

 private:
  // Four bins to an octave, from 2^-62 units to 4.
  static constexpr std::size_t kBins = 256;
  static constexpr int kBitsWithinBin = 50;
  static constexpr Interval kRange = {0x1p-62, 3.9};

  std::size_t bin_of(double gap) const {
    const double size = std::clamp(gap / unit_, kRange.lo, kRange.hi);
    return (bits_of(size) - bits_of(kRange.lo)) >> kBitsWithinBin;
  }

  double unit_;
  std::array<Sums, kBins> up_to_ = {};
};

// The gaps at which clumps might part, shortest first.
std::vector<double> likely_cuts(const std::vector<Lump>& lumps) {
  const GapSizes gaps(lumps);
  std::vector<double> cuts = {kLongestInnerGap *
                              gaps.quantile(&GapSizes::Sums::count, 0.25)};
  for (const double share : kInnerLengths)
    cuts.push_back(kShortestOuterGap *
                   gaps.quantile(&GapSizes::Sums::length, share));
  const auto hopeless = [&](double cut) {
    return !(gaps.separation(cut) > kWorthTrying);
  };
  cuts.erase(std::remove_if(cuts.begin(), cuts.end(), hopeless), cuts.end());
  std::sort(cuts.begin(), cuts.end());
  return cuts;
}

}  // namespace

void merge_arithmetic_noise(std::vector<Lump>& lumps) {
  if (lumps.empty()) return;
  const double most =
      kNoiseOfRange * (lumps.back().span.hi - lumps.front().span.lo);
  const double noise = noise_about_zero(lumps);
  join(lumps, [&](Interval a, Interval b) {
    const Interval both = {a.lo, b.hi};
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
  join(lumps, [&](Interval a, Interval b) { return b.lo - a.hi < best_cut; });
  return typical_width(best);
}

}  // namespace sandpile
