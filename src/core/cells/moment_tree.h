#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/base/power_sums.h"
#include "core/kernels/profile.h"
#include "core/sample/tally.h"

namespace sandpile {

// Consecutive runs of points. The moments are those of the offset from the
// middle of the run's range, in units of radius_of() that range.
struct Runs {
  std::vector<Interval> ranges;
  std::vector<Moments> moments;

  std::size_t size() const { return ranges.size(); }
};

inline double radius_of(Interval range) {
  const double middle = range.middle();
  return std::max(range.hi - middle, middle - range.lo);
}

// Sums a profile over the points on each side of a target, in logarithmic time
// and to a relative error of about 1e-10, by expanding it over the widest runs
// on which it is smooth enough.
class MomentTree {
 public:
  static constexpr std::size_t kLeafSize = 16;

  struct Query {
    const Profile& profile;
    double target;
    double h;
    double base = 0;               // See Profile.
    double reach = kInfinity;      // Points from this many h away are ignored.
    bool skip_coincident = false;  // Ignore the points at the target itself.
    // The profile may be negative. Errors are then small beside the terms'
    // sizes, and not beside their sum.
    bool changes_sign = false;
  };

  struct Side {
    double sum = 0;
    double weight = 0;
    double size = 0;  // The sum, had no term been negative.

    void add(double term) {
      sum += term;
      size += std::abs(term);
    }
  };

  struct Sides {
    Side left;
    Side right;  // Includes points at the target.
  };

  MomentTree(Tally points, const Engine& engine);

  // A tree without the points. It answers only for targets whose kinks fall
  // between the runs.
  explicit MomentTree(Runs leaves);

  const Tally& points() const { return points_; }
  // Leaves first. Each run joins two of the level before.
  const std::vector<Runs>& levels() const { return levels_; }
  Sides sum(const Query& query) const;

  // The distance from `target` to the nearest point.
  double nearest(double target, bool skip_coincident) const;

 private:
  void grow();
  void visit(const Query& query, std::size_t level, std::size_t index,
             Sides& sides) const;
  bool settle(const Query& query, std::size_t level, std::size_t index,
              Sides& sides) const;
  void sum_points(const Query& query, std::size_t leaf, Sides& sides) const;

  Tally points_;
  std::vector<Runs> levels_;
};

}  // namespace sandpile
