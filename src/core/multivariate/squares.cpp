#include "core/multivariate/squares.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <unordered_map>

namespace sandpile {
namespace {

struct CornerHash {
  std::size_t operator()(const Squares::Position& corner) const {
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    std::array<std::uint64_t, 2> bits{};
    std::memcpy(bits.data(), corner.data(), sizeof bits);
    const std::uint64_t mixed = (bits[0] ^ bits[0] >> 32) * kGoldenRatio;
    return mixed ^ bits[1] ^ bits[1] >> 32;
  }
};

bool comes_before(const Squares::Square& square, Squares::Position corner) {
  return square.corner < corner;
}

}  // namespace

Squares::Squares(const Cloud& cloud, const RowList& rows,
                 const Engine& engine) {
  // A counting sort. Until the points are placed, `end` holds a square's size.
  std::unordered_map<Position, Square, CornerHash> found;
  std::vector<Square*> homes(rows.size());
  for_each_index(engine, rows.size(), [&](std::size_t i) {
    Position z;
    cloud.read(rows[i], z.data());
    if (!std::isfinite(z[0]) || !std::isfinite(z[1])) return;
    // Adding 0 gives a negative zero the bits of a positive one.
    const Position corner{std::floor(z[0]) + 0.0, std::floor(z[1]) + 0.0};
    homes[i] = &found.try_emplace(corner, Square{corner, 0, 0}).first->second;
    ++homes[i]->end;
  });
  std::size_t placed = 0;
  for (auto& [corner, square] : found) {
    square.begin = placed;
    placed += square.end;
    square.end = square.begin;
    squares_.push_back({corner, square.begin, placed});
  }
  points_.resize(placed);
  for_each_index(engine, rows.size(), [&](std::size_t i) {
    if (homes[i] == nullptr) return;
    Point& point = points_[homes[i]->end++];
    cloud.read(rows[i], point.z.data());
    point.row = rows[i];
  });
  std::sort(
      squares_.begin(), squares_.end(),
      [](const Square& a, const Square& b) { return a.corner < b.corner; });
}

std::vector<Squares::Square> Squares::around(Position corner) const {
  std::vector<Square> near;
  double last = kNaN;
  for (const double x : {corner[0] - 1, corner[0], corner[0] + 1}) {
    if (x == last) continue;  // Too far out for a step of 1 to count.
    last = x;
    auto next = std::lower_bound(squares_.begin(), squares_.end(),
                                 Position{x, corner[1] - 1}, comes_before);
    const Position end{x, corner[1] + 1};
    for (; next != squares_.end() && next->corner <= end; ++next)
      near.push_back(*next);
  }
  return near;
}

}  // namespace sandpile
