#include "core/cells/stand_ins.h"

#include <algorithm>
#include <cmath>

namespace sandpile {
namespace {

// At least this many runs span the kernel's scale.
constexpr double kSmoothRunsPerScale = 16;
constexpr double kKinkedRunsPerScale = 128;

// With a kink, there are at least this many runs, however the points cluster.
constexpr double kKinkedRuns = 1 << 14;

// Fewer points are quick to sum as they are.
constexpr std::size_t kFewestSmooth = 1 << 10;
constexpr std::size_t kFewestKinked = 1 << 15;

// Beside the size of its values, a narrower run has no room to place points.
constexpr double kNarrowestRun = 1e-9;

// In squared radii. Below it, a run's third moment is mostly rounding.
constexpr double kLeastRunVariance = 1e-10;

std::size_t longest_kinked_run(std::size_t points, std::size_t repeats) {
  const double runs = kKinkedRuns / std::sqrt(static_cast<double>(repeats));
  return std::max(MomentTree::kLeafSize,
                  static_cast<std::size_t>(static_cast<double>(points) / runs));
}

}  // namespace

StandIns::StandIns(const MomentTree& tree, const Kernel& kernel,
                   std::size_t repeats)
    : tree_(tree) {
  const bool smooth = kernel.is_gaussian();
  const std::size_t size = tree.points().size();
  runs_per_scale_ = smooth ? kSmoothRunsPerScale : kKinkedRunsPerScale;
  longest_ = smooth ? size : longest_kinked_run(size, repeats);
  // A jump within a run would cost more digits than a search can spare.
  saves_ =
      !kernel.is_flat() && size >= (smooth ? kFewestSmooth : kFewestKinked);
}

const Tally& StandIns::at(double h) {
  if (!saves_) return tree_.points();
  // Narrower runs than needed are kept, so that a search which closes in on a
  // scale sees one smooth function.
  const double wanted = power_of_two_below(h / runs_per_scale_);
  if (widest_ == wanted || widest_ == wanted / 2) return points_;
  widest_ = wanted;
  points_.values.clear();
  points_.weights.clear();
  add(tree_.levels().size() - 1, 0);
  return points_;
}

void StandIns::add(std::size_t level, std::size_t index) {
  const Runs& runs = tree_.levels()[level];
  if (index == runs.size()) return;
  const Interval range = runs.ranges[index];
  const std::size_t length = MomentTree::kLeafSize << level;
  if (length <= longest_ && range.width() <= widest_ &&
      widest_ > kNarrowestRun * std::abs(range.lo)) {
    add_gauss_points(range, runs.moments[index]);
  } else if (level > 0) {
    add(level - 1, 2 * index);
    add(level - 1, 2 * index + 1);
  } else {
    const Tally& all = tree_.points();
    const std::size_t end = std::min((index + 1) * length, all.size());
    for (std::size_t i = index * length; i < end; ++i)
      points_.append(all.values[i], all.weights[i]);
  }
}

void StandIns::add_gauss_points(Interval range, const Moments& moments) {
  const double weight = moments.weight();
  if (weight == 0) return;
  const double mean = moments[1] / weight;
  const double variance = moments[2] / weight - square(mean);
  const auto put = [&](double offset, double share) {
    const double x = range.middle() + (mean + offset) * radius_of(range);
    points_.append(std::clamp(x, range.lo, range.hi), share * weight);
  };
  if (variance < kLeastRunVariance) return put(0, 1);
  const double third =
      moments[3] / weight - mean * (3 * variance + square(mean));
  const double centre = third / (2 * variance);
  const double half = std::sqrt(square(centre) + variance);
  put(centre - half, (half + centre) / (2 * half));
  put(centre + half, (half - centre) / (2 * half));
}

}  // namespace sandpile
