#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/base/engine.h"
#include "core/multivariate/table.h"

namespace sandpile {

// Several vectors of points, so that summing a leaf outweighs walking to it.
constexpr std::size_t kLeafSize = 64;

// Stands for the logarithm of 0 where an infinity would breed NaN.
constexpr double kLogOfNothing = -1e300;

class Tiling;

struct alignas(64) LeafArray : std::array<double, kLeafSize> {};

// A k-d tree over some rows of a cloud. Each leaf holds kLeafSize points, laid
// out for vector code; the last is filled up with points of no weight.
class Tree {
 public:
  Tree(const Cloud& cloud, RowList rows, const Engine& engine);
  // Keeps the tiling's order: far quicker to build, but its boxes may overlap.
  explicit Tree(const Tiling& tiling);

  std::size_t columns() const { return columns_; }
  std::size_t size() const { return places_.size(); }
  const LeafArray& coordinates(std::size_t leaf, std::size_t column) const {
    return points_[leaf * (columns_ + 2) + column];
  }
  const LeafArray& log_shares(std::size_t leaf) const {
    return coordinates(leaf, columns_);
  }
  const LeafArray& shares(std::size_t leaf) const {
    return coordinates(leaf, columns_ + 1);
  }
  // Where the i-th of the rows went: leaf * kLeafSize + slot.
  std::size_t place_of(std::size_t i) const { return places_[i]; }

  // Calls visit(leaf), nearer leaves first, unless the kernel's logarithm is
  // under `least` all over the leaf. `log_factor` gives one column's term from
  // a distance, and `visit` may raise `least`.
  template <class LogFactor, class Visit>
  SANDPILE_VECTOR_FUNCTION void walk(const double* z, LogFactor log_factor,
                                     const double& least, Visit visit) const {
    const auto bound = [&](std::size_t node) {
      const Interval* box = &boxes_[node * columns_];
      double sum = 0;
      for (std::size_t j = 0; j < columns_; ++j) {
        const double nearest = std::min(std::max(z[j], box[j].lo), box[j].hi);
        sum += log_factor(std::abs(nearest - z[j]));
      }
      return Pending{node, sum};
    };
    // Each level halves the rows, and leaves one node waiting.
    constexpr std::size_t kMostLevels = 64;
    std::array<Pending, kMostLevels> stack;
    std::size_t size = 0;
    if (!nodes_.empty()) stack[size++] = bound(0);
    while (size > 0) {
      const Pending next = stack[--size];
      if (!(next.bound > least)) continue;
      const Node& node = nodes_[next.node];
      if (node.second_child == 0) {
        visit(node.leaf);
        continue;
      }
      const Pending a = bound(next.node + 1);
      const Pending b = bound(node.second_child);
      stack[size++] = a.bound < b.bound ? a : b;
      stack[size++] = a.bound < b.bound ? b : a;
    }
  }

 private:
  // The first child follows its parent.
  struct Node {
    std::size_t second_child;
    std::size_t leaf;
  };
  struct Pending {
    std::size_t node;
    double bound;
  };
  using Keyed = std::pair<double, std::size_t>;

  void split(const std::vector<double>& z, std::vector<Keyed>& order,
             std::size_t begin, std::size_t end, const Engine& engine);
  void enclose(std::size_t first_leaf, std::size_t end_leaf);

  std::size_t columns_;
  std::vector<Node> nodes_;
  std::vector<Interval> boxes_;
  std::vector<LeafArray> points_;
  RowList places_;
};

}  // namespace sandpile
