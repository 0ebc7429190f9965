#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/multivariate/table.h"

namespace sandpile {

// In each sd of the kernel: enough for the accuracy that Plane promises.
constexpr double kNodesPerUnit = 3.5;
constexpr std::size_t kRun = 32;  // An axis has a multiple of this many nodes.
constexpr std::size_t kMargin = 64;  // Zeros at each end of a line.

// A cloud in two columns, moved onto an even lattice. Each point is shared
// among 6 by 6 nodes by a spline window, and a Gaussian is sharpened to undo
// the window's blur. Its sum over the nodes is then the sum over the points to
// 3e-7 of its peak. On a lattice such sums separate by column.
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

  // Nodes over the bulk of a cloud, whose centre must lie in that bulk. There
  // are none if visiting each pair of a row and one of so many `targets` is
  // quicker. The cost of a node is in such visits.
  static std::optional<Layout> layout_if_quicker(const Cloud& cloud,
                                                 std::size_t targets,
                                                 double cost_per_node);

  Plane(const Cloud& cloud, Layout layout, const Engine& engine);

  // The rows beyond the lattice, which its sums leave out.
  const RowList& strays() const { return strays_; }

  // Those of some points that are far enough out for a stray to reach them.
  RowList near_strays(const Cloud& points) const;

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
