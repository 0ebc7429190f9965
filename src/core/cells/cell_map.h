#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/errors.h"
#include "core/cells/cells.h"
#include "core/sample/sort.h"

namespace sandpile {

// Cells in the order of their arrival, found by their left edge: through a
// plain array within a stretch where most of them lie, and by hashing outside.
template <class Cell>
class CellMap {
 public:
  CellMap() = default;
  // The stretch is `count` cells of `width`, from the edge `first`.
  CellMap(double first, double width, std::size_t count)
      : first_(first), inverse_width_(1 / width), nearby_(count, kEmpty) {}

  std::size_t size() const { return left_.size(); }
  const std::vector<double>& left() const { return left_; }
  const std::vector<Cell>& cells() const { return cells_; }
  std::vector<Cell>& cells() { return cells_; }

  void reserve(std::size_t count) {
    left_.reserve(count);
    cells_.reserve(count);
  }

  void prefetch(double left) const {
    if (const auto at = steps_to(left)) __builtin_prefetch(&nearby_[*at]);
  }

  // The cell's index in cells(), where it is added if it is new.
  std::uint32_t place_of(double left) {
    const auto near = steps_to(left);
    if (!near && 2 * remote_.size() >= slots_.size()) grow();
    std::uint32_t& place = near ? nearby_[*near] : find(left);
    if (place == kEmpty) {
      if (size() == kMaxCells) throw LimitError("cells");
      place = static_cast<std::uint32_t>(size());
      if (!near) remote_.push_back({left, place});
      left_.push_back(left);
      cells_.emplace_back();
    }
    return place;
  }

  Cell& operator[](double left) {
    const std::uint32_t place = place_of(left);
    return cells_[place];
  }

  // Every cell's index, from left to right.
  std::vector<std::uint32_t> in_order() const {
    std::vector<Remote> remote = remote_;
    sort_rows(Span<Remote>(remote));
    std::vector<std::uint32_t> places(size() + 1);
    std::size_t count = 0;
    auto next = remote.begin();
    for (; next != remote.end() && next->x < first_; ++next)
      places[count++] = next->place;
    for (const std::uint32_t place : nearby_) {
      places[count] = place;
      count += static_cast<std::size_t>(place != kEmpty);
    }
    for (; next != remote.end(); ++next) places[count++] = next->place;
    places.pop_back();
    return places;
  }

 private:
  static constexpr std::uint32_t kEmpty = UINT32_MAX;

  struct Remote {
    double x;  // The left edge.
    std::uint32_t place;
  };

  // Nothing for a cell beyond the stretch.
  std::optional<std::int32_t> steps_to(double left) const {
    const double steps = (left - first_) * inverse_width_;
    if (!(steps >= 0 && steps < static_cast<double>(nearby_.size())))
      return std::nullopt;
    return static_cast<std::int32_t>(steps);
  }

  std::uint32_t& find(double left) {
    const std::uint64_t bits = bits_of(left);
    const std::size_t mask = slots_.size() - 1;
    std::size_t at =
        ((bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL >> 40) & mask;
    while (slots_[at] != kEmpty && left_[slots_[at]] != left)
      at = (at + 1) & mask;
    return slots_[at];
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(64, 2 * slots_.size()), kEmpty);
    for (const Remote& cell : remote_) find(cell.x) = cell.place;
  }

  double first_ = 0;
  double inverse_width_ = 0;
  std::vector<std::uint32_t> nearby_;
  std::vector<Remote> remote_;
  std::vector<std::uint32_t> slots_;
  std::vector<double> left_;
  std::vector<Cell> cells_;
};

}  // namespace sandpile
