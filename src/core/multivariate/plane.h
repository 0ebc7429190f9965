#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/multivariate/table.h"

namespace sandpile {

// In each sd of the kernel: enough for the accuracy that Plane promises.
constexpr double kNodesPerUnit = 5.5;
constexpr std::size_t kRun = 32;  // An axis has a multiple of this many nodes.
constexpr std::size_t kMargin = 96;  // Zeros at each end of a line.

// A cloud in two columns, moved onto an even lattice. Each point is shared
// among 8 by 8 nodes by Lagrange's weights, so the nodes have the points'
// moments up to degree 7, and any sum of Gaussians over them is the sum over
// the points to 3e-7 of its peak. On a lattice such sums separate by column.
class Plane {
 public:
  // The nodes along one column.
  struct Axis {
    double first;
    std::size_t nodes;
  };
  struct Layout {
    Axis across;
    Axis along;

    std::size_t nodes() const { return across.nodes * along.nodes; }
    // An odd number of cache lines, so that neighbouring lines do not collide.
    std::size_t stride() const { return along.nodes + 2 * kMargin + 8; }
  };

  // Nodes over the bulk of a cloud, whose centre must lie in that bulk.
  static Layout layout_for(const Cloud& cloud);

  Plane(const Cloud& cloud, Layout layout, const Engine& engine);

  // The rows beyond the lattice, which its sums leave out.
  const RowList& strays() const { return strays_; }

  // The sum of share * exp(-|u|^2 / 2) at each point. A run of points with the
  // same first column shares most of the work.
  std::vector<double> sums_at(const Cloud& points) const;

  // Over all pairs with a point of `other`, which has the same layout, the sums
  // of shares * u^a v^b exp(-(u^2 + v^2) / 2), for each b from 0 to `most`.
  std::vector<double> pair_moments(const Plane& other, int a, int most) const;

 private:
  const double* line(std::size_t index) const;
  void blend_lines(std::ptrdiff_t first_line, const double* weights,
                   std::size_t count, std::ptrdiff_t begin, std::size_t size,
                   double* out) const;

  Layout layout_;
  const Engine& engine_;
  std::vector<double> weights_;
  RowList strays_;
};

}  // namespace sandpile
