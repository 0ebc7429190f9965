#include "core/cells/moment_tree.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace sandpile {
namespace {

// What one run may get wrong, as a share of the sum so far.
constexpr double kTolerance = 4e-12;

// Offsets within a run of one value are 0 in any unit.
double unit_of_run(Interval range) {
  return range.hi > range.lo ? radius_of(range) : 1;
}

// Two points at a time, which every processor can do.
Moments moments_within(const double* x, const double* w, std::size_t count,
                       Interval range) {
  using L = Lanes<2>;
  const double middle = range.middle();
  const double radius = unit_of_run(range);
  std::array<L::Doubles, kMoments> sums{};
  for (std::size_t i = 0; i + 1 < count; i += 2) {
    L::Doubles offsets;
    L::Doubles terms;
    L::load(offsets, x + i);
    L::load(terms, w + i);
    offsets = (offsets - middle) / radius;
#pragma GCC unroll 8
    for (L::Doubles& sum : sums) {
      sum += terms;
      terms *= offsets;
    }
  }
  Moments moments;
#pragma GCC unroll 8
  for (std::size_t k = 0; k < kMoments; ++k) moments.sums[k] = L::sum(sums[k]);
  if (count % 2 == 1)
    moments.add((x[count - 1] - middle) / radius, w[count - 1]);
  return moments;
}

Runs pair_up(const Runs& runs) {
  Runs parents;
  parents.ranges.reserve(runs.size() / 2 + 1);
  parents.moments.reserve(runs.size() / 2 + 1);
  for (std::size_t first = 0; first < runs.size(); first += 2) {
    const std::size_t last = std::min(first + 1, runs.size() - 1);
    const Interval range{runs.ranges[first].lo, runs.ranges[last].hi};
    const double radius = unit_of_run(range);
    Moments moments = last == first ? runs.moments[first] : Moments{};
    for (std::size_t i = first; i <= last && last > first; ++i) {
      moments += runs.moments[i].moved(
          radius_of(runs.ranges[i]) / radius,
          (runs.ranges[i].middle() - range.middle()) / radius);
    }
    parents.ranges.push_back(range);
    parents.moments.push_back(moments);
  }
  return parents;
}

}  // namespace

MomentTree::MomentTree(Tally points, const Engine& engine)
    : points_(std::move(points)) {
  const std::size_t count = (points_.size() + kLeafSize - 1) / kLeafSize;
  Runs leaves{std::vector<Interval>(count), std::vector<Moments>(count)};
  for_each_block(engine, Blocks{count, 1 << 13}, [&](const Block& block) {
    for (std::size_t leaf = block.begin; leaf < block.end; ++leaf) {
      const std::size_t begin = leaf * kLeafSize;
      const std::size_t end = std::min(begin + kLeafSize, points_.size());
      const Interval range{points_.values[begin], points_.values[end - 1]};
      leaves.ranges[leaf] = range;
      leaves.moments[leaf] = moments_within(
          &points_.values[begin], &points_.weights[begin], end - begin, range);
    }
  });
  levels_.push_back(std::move(leaves));
  grow();
}

MomentTree::MomentTree(Runs leaves) {
  levels_.push_back(std::move(leaves));
  grow();
}

void MomentTree::grow() {
  while (levels_.back().size() > 1) levels_.push_back(pair_up(levels_.back()));
}

MomentTree::Sides MomentTree::sum(const Query& query) const {
  Sides sides;
  if (levels_.back().size() > 0) visit(query, levels_.size() - 1, 0, sides);
  return sides;
}

void MomentTree::visit(const Query& query, std::size_t level, std::size_t index,
                       Sides& sides) const {
  if (settle(query, level, index, sides)) return;
  if (level == 0) return sum_points(query, index, sides);

  const Runs& children = levels_[level - 1];
  std::size_t near = 2 * index;
  std::size_t far = near + 1;
  if (far == children.size()) return visit(query, level - 1, near, sides);
  // The nearer child first: the larger the sum, the sooner the rest is settled.
  if (children.ranges[far].lo - query.target <
      query.target - children.ranges[near].hi) {
    std::swap(near, far);
  }
  visit(query, level - 1, near, sides);
  visit(query, level - 1, far, sides);
}

// Adds a whole run at once, if that can be done accurately.
bool MomentTree::settle(const Query& query, std::size_t level,
                        std::size_t index, Sides& sides) const {
  const Interval range = levels_[level].ranges[index];
  const double t = query.target;
  const bool on_left = range.hi < t;
  if (!on_left && (query.skip_coincident ? range.lo <= t : range.lo < t)) {
    return false;
  }
  const Moments& moments = levels_[level].moments[index];
  const Profile& profile = query.profile;
  const double support = profile.extent().support;
  const double near = (on_left ? t - range.hi : range.lo - t) / query.h;
  const double far = (on_left ? t - range.lo : range.hi - t) / query.h;
  const double so_far = sides.left.size + sides.right.size;
  Side& side = on_left ? sides.left : sides.right;

  // A profile that crosses 0 has done so for the last time by 2.
  const double falls_from = query.changes_sign ? 2 : 1;
  if (near >= std::min(support, query.reach) ||
      (near > falls_from &&
       moments.weight() * std::abs(profile.value(near, query.base)) <=
           kTolerance * so_far)) {
    side.weight += moments.weight();
    return true;
  }
  if (far >= support) return false;

  const double radius = radius_of(range) / query.h;
  const Expansion expansion = profile.expand(
      std::abs(t - range.middle()) / query.h, radius, query.base);
  const double step = on_left ? -radius : radius;
  double value = 0;
  for (std::size_t k = kMoments; k-- > 0;) {
    value = value * step + expansion.coefficients[k] * moments[k];
  }
  const double enough = so_far + (query.changes_sign ? std::abs(value) : value);
  const bool converged =
      moments.weight() * expansion.error <= kTolerance * enough;
  const bool cancelled =
      enough < 1e-5 * moments.weight() * std::abs(expansion.coefficients[0]);
  const bool last_resort = level == 0 && points_.size() == 0;
  if (!last_resort && (!converged || cancelled || std::isinf(value))) {
    return false;
  }
  side.add(query.changes_sign ? value : std::max(value, 0.0));
  side.weight += moments.weight();
  return true;
}

void MomentTree::sum_points(const Query& query, std::size_t leaf,
                            Sides& sides) const {
  const std::size_t end = std::min((leaf + 1) * kLeafSize, points_.size());
  for (std::size_t i = leaf * kLeafSize; i < end; ++i) {
    const double offset = points_.values[i] - query.target;
    if (offset == 0 && query.skip_coincident) continue;
    const double u = std::abs(offset) / query.h;
    Side& side = offset < 0 ? sides.left : sides.right;
    side.weight += points_.weights[i];
    if (u < query.reach) {
      side.add(points_.weights[i] * query.profile.value(u, query.base));
    }
  }
}

double MomentTree::nearest(double target, bool skip_coincident) const {
  const std::vector<double>& values = points_.values;
  auto above = std::lower_bound(values.begin(), values.end(), target);
  double distance = above != values.begin() ? target - *(above - 1) : kInfinity;
  if (skip_coincident && above != values.end() && *above == target) ++above;
  if (above != values.end()) distance = std::min(distance, *above - target);
  return distance;
}

}  // namespace sandpile
