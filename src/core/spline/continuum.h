#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/sample/grain.h"
#include "core/spline/log_spline.h"

namespace sandpile {

// The continuous part of a sample, as points and blocks whose masses add up to
// its effective size.
class Continuum {
 public:
  // `grain` was found from `lumps`, and is not all atoms.
  Continuum(const std::vector<Lump>& lumps, Grain grain, double size,
            Interval bounds);

  double size() const { return size_; }
  Interval range() const { return range_; }
  bool has_blocks() const { return !blocks_.empty(); }

  // Whether a block, which has room for its rows already, makes each end.
  Ends<bool> ends_in_block() const { return ends_in_block_; }

  // The stretches within which the data say nothing of the shape.
  const std::vector<Interval>& blurs() const { return blurs_; }

  // Continuous in `share`, and mirrored when the data are.
  double quantile(double share) const;

  // The mass between each two `edges`, which cover the range. A block is shared
  // among the cells that it meets as if its density were `heights`.
  std::vector<double> counts(const std::vector<double>& edges,
                             const std::vector<double>& heights) const;

 private:
  void add_points(const std::vector<double>& edges,
                  std::vector<double>& counts) const;

  double size_;
  Interval range_{kInfinity, -kInfinity};
  Ends<bool> ends_in_block_{};
  std::vector<double> points_;
  std::vector<double> mass_before_;  // Of each point, and of the end.
  std::vector<Lump> blocks_;
  std::vector<Interval> blurs_;
  Curve quantiles_;  // Values by cumulative mass.
};

}  // namespace sandpile
