#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "core/base/errors.h"
#include "core/cells/cells.h"

namespace sandpile {

// Cells in no order, found by their left edge through open addressing.
template <class Cell>
class CellMap {
 public:
  const std::vector<double>& left() const { return left_; }
  const std::vector<Cell>& cells() const { return cells_; }
  std::vector<Cell>& cells() { return cells_; }

  // The cell's index in cells(), where it is added if it is new.
  std::uint32_t place_of(double left) {
    if (2 * left_.size() >= slots_.size()) grow();
    std::uint32_t& slot = find(left);
    if (slot == kEmpty) {
      if (left_.size() == kMaxCells) throw LimitError("cells");
      slot = static_cast<std::uint32_t>(left_.size());
      left_.push_back(left);
      cells_.emplace_back();
    }
    return slot;
  }

  Cell& operator[](double left) {
    const std::uint32_t place = place_of(left);
    return cells_[place];
  }

  void prefetch(double left) const {
    if (!slots_.empty()) __builtin_prefetch(&slots_[first_slot(left)]);
  }

 private:
  static constexpr std::uint32_t kEmpty = UINT32_MAX;

  std::size_t first_slot(double left) const {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &left, sizeof bits);
    bits = (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL;
    return (bits >> 40) & (slots_.size() - 1);
  }

  std::uint32_t& find(double left) {
    std::size_t at = first_slot(left);
    while (slots_[at] != kEmpty && left_[slots_[at]] != left) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return slots_[at];
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(64, 2 * slots_.size()), kEmpty);
    for (std::uint32_t i = 0; i < left_.size(); ++i) find(left_[i]) = i;
  }

  std::vector<std::uint32_t> slots_;
  std::vector<double> left_;
  std::vector<Cell> cells_;
};

}  // namespace sandpile
