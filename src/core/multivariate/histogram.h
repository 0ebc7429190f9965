#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/span.h"
#include "core/multivariate/table.h"

namespace sandpile {

// A cell of a histogram is a bin of each column, counted from 0.
using BinList = std::vector<std::int32_t>;

// Numbers cells in the order in which they are first met. Only those take any
// memory, however many the bins could make.
class CellIndex {
 public:
  explicit CellIndex(std::size_t columns) : columns_(columns) {}

  std::size_t columns() const { return columns_; }
  std::size_t size() const { return bins_.size() / columns_; }
  const std::int32_t* bins_of(std::size_t cell) const {
    return &bins_[cell * columns_];
  }

  std::optional<std::size_t> find(const BinList& bins) const;
  std::size_t find_or_add(const BinList& bins);

 private:
  static constexpr std::size_t kVacant = SIZE_MAX;
  static constexpr std::size_t kFirstSlots = 64;

  // The slot that holds this cell, or else the vacant one where it belongs.
  std::size_t slot_for(const std::int32_t* bins) const;

  std::size_t columns_;
  BinList bins_;
  // Open addressing: a power of two of them, and never over half full.
  std::vector<std::size_t> slots_ =
      std::vector<std::size_t>(kFirstSlots, kVacant);
};

// For each column, the result of cuts_at().
using AxisCuts = std::vector<std::vector<double>>;

// The cell of one of a table's rows. False if it is outside the bins.
bool locate_row(const AxisCuts& cuts, const Table& table, std::size_t row,
                BinList& bins);

struct CellCounts {
  CellIndex cells;
  std::vector<double> weights = {};  // For each cell.
  double rows_inside = 0;
  double weight_outside = 0;

  // The cells as an array would hold them, the first column running fastest.
  RowList in_array_order() const;
};

// `weights` has one for each row, or is null for weights of 1.
CellCounts count_cells(const AxisCuts& cuts, const Table& table,
                       const double* weights, const Engine& engine);

// Whether each cell is as high as all of its neighbours.
std::vector<bool> peak_cells(const CellIndex& cells,
                             Span<const double> log_heights,
                             const Engine& engine);

}  // namespace sandpile
