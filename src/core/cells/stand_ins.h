#pragma once

#include <cstddef>

#include "core/cells/moment_tree.h"
#include "core/kernels/kernel.h"
#include "core/sample/tally.h"

namespace sandpile {

// A few points that stand in for a tree's many, in a sum of a kernel or of
// anything as smooth. Each run that is narrow beside the kernel becomes the two
// points of Gauss's rule, which have its moments to degree 3. Other points
// stay.
//
// A Gaussian's sums keep about nine digits. A kink that falls within a run
// costs more, but runs are then short and uneven, so that those errors mostly
// cancel.
class StandIns {
 public:
  // The caller averages this many `repeats` of the sum, so each can be rougher.
  StandIns(const MomentTree& tree, const Kernel& kernel,
           std::size_t repeats = 1);

  // False if at() gives all the points: they are few, or the kernel jumps.
  bool saves() const { return saves_; }

  // For the scale h. It lasts until the next call.
  const Tally& at(double h);

 private:
  void add(std::size_t level, std::size_t index);
  void add_gauss_points(Interval range, const Moments& moments);

  const MomentTree& tree_;
  double runs_per_scale_;
  std::size_t longest_;  // The most points in a run.
  bool saves_;
  double widest_ = 0;  // Of the runs behind `points_`.
  Tally points_;
};

}  // namespace sandpile
