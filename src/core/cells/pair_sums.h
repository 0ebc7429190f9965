#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/cells/lags.h"
#include "core/sample/sample.h"

namespace sandpile {

// Sums of Gaussian derivatives over all pairs of points, each at a cost that
// does not depend on the number of points.
//
// For each cell width in use, a table holds the weight of the pairs at each
// lag. Wider cells come from narrower ones; only narrower cells than
// any so far take a new pass over the data.
class PairSums {
 public:
  // Lengths are given in multiples of `unit`, so that their powers stay within
  // range. Scales down to `expected_scale` will need a single pass. Finite
  // `mirrors` add each point's reflections, so that psi describes the density
  // within them and sees no jump at a bound. A finite `period`, which is longer
  // than the range of the data, wraps the kernel instead.
  PairSums(const Sample& sample, double unit, double expected_scale,
           const Engine& engine, Interval mirrors = kWholeLine,
           std::optional<Cells> known = std::nullopt,
           double period = kInfinity);

  // Gives cells no wider than asked, or throws LimitError.
  using Source = std::function<Cells(double width)>;

  // For the points of `like`, with the weights in the cells from `source`.
  // Shares are still those of the sample's weight.
  PairSums(const PairSums& like, Source source);

  // The widest cells that serve a scale of this length.
  static double width_for(double length);

  // The sum over all i and j, i = j included, of p_i p_j times the derivative
  // of even `order` of the normal density with sd `scale`, at x_i - x_j. It
  // estimates the integral of f times that derivative of f. Throws LimitError
  // if the scale needs too many cells.
  double psi(std::size_t order, double scale);

  // The narrowest cells so far, which are made no wider than `width`. Throws
  // LimitError if those are too many.
  const Cells& cells_within(double width);

  // Gives up the narrowest cells so far, for an estimate to reuse.
  std::optional<Cells> release_cells() { return std::move(finest_); }

 private:
  // The pairs of points; then those of a point and an image in each mirror,
  // or those across a circle's seam.
  using Tables = std::vector<LagTable>;

  Cells fill_ahead(double width) const;
  const Tables& tables_at(double width);
  Tables tabulate(const Cells& cells) const;
  double psi_by_harmonics(std::size_t order, double scale);

  const Sample& sample_;
  Source source_;  // Null for the sample's own weights.
  double unit_;
  double first_width_;
  const Engine& engine_;
  Interval mirrors_;
  double period_;
  std::vector<double> powers_;  // Of the harmonics, once they are needed.
  std::optional<Cells> finest_;
  std::map<double, Tables> tables_;
};

}  // namespace sandpile
