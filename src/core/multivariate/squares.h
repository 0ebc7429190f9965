#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/base/span.h"
#include "core/multivariate/table.h"

namespace sandpile {

// Some rows of a cloud in two columns, grouped by the unit square that each
// falls in. Only occupied squares cost anything.
class Squares {
 public:
  using Position = std::array<double, 2>;
  struct Point {
    Position z;
    std::size_t row;
  };
  struct Square {
    Position corner;  // The lowest.
    std::size_t begin;
    std::size_t end;
  };

  // Leaves out any row that is not finite on the cloud's scale.
  Squares(const Cloud& cloud, const RowList& rows, const Engine& engine);

  std::size_t size() const { return points_.size(); }
  const std::vector<Square>& all() const { return squares_; }
  Span<const Point> points(const Square& square) const {
    return {&points_[square.begin], square.end - square.begin};
  }
  // The occupied squares that touch the one with this corner, or are it.
  std::vector<Square> around(Position corner) const;

 private:
  std::vector<Point> points_;
  std::vector<Square> squares_;  // In order of their corners.
};

}  // namespace sandpile
