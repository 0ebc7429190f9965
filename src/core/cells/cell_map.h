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

  // Adds every cell to `total`, and leaves this map empty.
  void drain_into(CellMap& total) {
    if (left_.empty()) return;
    for (std::size_t i = 0; i < left_.size(); ++i) {
      total[left_[i]] += cells_[i];
    }
    left_.clear();
    cells_.clear();
    std::fill(slots_.begin(), slots_.end(), kEmpty);
  }

 private:
  static constexpr std::uint32_t kEmpty = UINT32_MAX;

  std::uint32_t& find(double left) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &left, sizeof bits);
    bits = (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL;
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = (bits >> 40) & mask;
    while (slots_[at] != kEmpty && left_[slots_[at]] != left) {
      at = (at + 1) & mask;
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
