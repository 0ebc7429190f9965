#include "core/sample/ties.h"

#include <algorithm>
#include <cmath>

#include "core/sample/tally.h"
#include "core/sample/weighted_quantile.h"

namespace sandpile {
namespace {

constexpr std::size_t kRowsProbed = 1 << 14;

// The mean number of rows that share a row's value, itself included, from which
// ties matter: just above it, least-squares cross-validation runs off to 0.
constexpr double kManyTies = 1.5;

Tally merge_rounding_noise(const Tally& counts) {
  Tally merged;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const bool same =
        i > 0 && same_but_for_rounding(counts.values[i], merged.values.back());
    merged.append(same ? merged.values.back() : counts.values[i],
                  counts.weights[i]);
  }
  return merged;
}

// Cuts each spike in `counts` down to its taller neighbour.
std::vector<Thinning> flatten_spikes(Tally& counts, bool probed) {
  const std::vector<double> before = counts.weights;
  std::vector<Thinning> spikes;
  for (std::size_t i = 0; i < before.size(); ++i) {
    const double neighbour = std::max(
        i > 0 ? before[i - 1] : 0, i + 1 < before.size() ? before[i + 1] : 0);
    if (before[i] <= 4 * neighbour + 5) continue;
    // One row of a probe stands for many, which would still be a spike.
    const double kept = probed && neighbour == 1 ? 0 : neighbour;
    spikes.push_back({counts.values[i], kept / before[i]});
    counts.weights[i] = neighbour;
  }
  return spikes;
}

}  // namespace

Ties find_ties(const Rows& rows) {
  // A sampling weight is not a repeat.
  Rows counted = rows;
  if (rows.weighting == Weighting::sampling) {
    counted.weighting = Weighting::none;
  }
  // A probe of a table of frequencies would skip values, and make even gaps
  // look uneven.
  const bool probed = rows.values.size() > kRowsProbed &&
                      rows.weighting != Weighting::frequency;
  Tally counts = merge_rounding_noise(probed ? probe(counted, kRowsProbed)
                                             : tally(counted, Engine{}));
  Ties ties;
  if (counts.size() < 2) return ties;
  ties.spikes = flatten_spikes(counts, probed);

  std::vector<WeightedRow> gaps;
  double repeats = 0;
  double evenly_spaced = 0;
  double tied_pairs = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const double count = counts.weights[i];
    if (count <= 1) continue;
    const std::size_t left = i > 0 ? i - 1 : i;
    const std::size_t right = std::min(i, counts.size() - 2);
    const double left_gap = counts.values[left + 1] - counts.values[left];
    const double right_gap = counts.values[right + 1] - counts.values[right];
    const double gap = std::min(left_gap, right_gap);
    const double ratio = std::max(left_gap, right_gap) / gap;
    gaps.push_back({gap, count});
    repeats += count;
    tied_pairs += count * (count - 1);
    if (std::abs(ratio - std::round(ratio)) < 0.1) evenly_spaced += count;
  }
  if (1 + tied_pairs / counts.total() >= kManyTies) {
    ties.step = weighted_median(gaps);
    ties.copies = evenly_spaced < repeats / 2;
  }
  return ties;
}

}  // namespace sandpile
