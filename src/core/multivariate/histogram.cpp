#include "core/multivariate/histogram.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace sandpile {
namespace {

// The moves from a cell to its neighbours.
std::vector<BinList> neighbour_moves(std::size_t columns) {
  // Corners count too, until there are too many: 3^d - 1, against 2 d faces.
  constexpr std::size_t kMostColumnsWithCorners = 3;
  std::vector<BinList> moves = {BinList(columns)};
  for (std::size_t j = 0; j < columns; ++j) {
    const std::size_t turned =
        columns <= kMostColumnsWithCorners ? moves.size() : 1;
    for (std::size_t i = 0; i < turned; ++i) {
      for (const std::int32_t step : {-1, 1}) {
        BinList move = moves[i];
        move[j] = step;
        moves.push_back(std::move(move));
      }
    }
  }
  moves.erase(moves.begin());
  return moves;
}

// How many of the cuts are at or below x. It has no branch on the data, whose
// bins a processor cannot foresee.
std::size_t cuts_up_to(const std::vector<double>& cuts, double x) {
  std::size_t first = 0;
  for (std::size_t count = cuts.size(); count > 1; count -= count / 2)
    first += cuts[first + count / 2] <= x ? count / 2 : 0;
  return first + (cuts[first] <= x ? 1 : 0);
}

}  // namespace

std::size_t CellIndex::slot_for(const std::int32_t* bins) const {
  // 2^64 over the golden ratio, whose multiples scatter neighbours (Knuth).
  constexpr std::uint64_t kScatter = 0x9E3779B97F4A7C15;
  std::uint64_t hash = 0;
  for (std::size_t j = 0; j < columns_; ++j) {
    hash = (hash + static_cast<std::uint32_t>(bins[j])) * kScatter;
    hash ^= hash >> 32;  // The high half is the well mixed one.
  }
  for (;; ++hash) {
    const std::size_t slot = hash & (slots_.size() - 1);
    if (slots_[slot] == kVacant ||
        std::equal(bins, bins + columns_, bins_of(slots_[slot])))
      return slot;
  }
}

std::optional<std::size_t> CellIndex::find(const BinList& bins) const {
  const std::size_t cell = slots_[slot_for(bins.data())];
  if (cell == kVacant) return std::nullopt;
  return cell;
}

std::size_t CellIndex::find_or_add(const BinList& bins) {
  const std::size_t slot = slot_for(bins.data());
  if (slots_[slot] != kVacant) return slots_[slot];
  const std::size_t added = slots_[slot] = size();
  bins_.insert(bins_.end(), bins.begin(), bins.end());
  if (2 * size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), kVacant);
    for (std::size_t cell = 0; cell <= added; ++cell)
      slots_[slot_for(bins_of(cell))] = cell;
  }
  return added;
}

bool locate_row(const AxisCuts& cuts, const Table& table, std::size_t row,
                BinList& bins) {
  for (std::size_t j = 0; j < table.columns; ++j) {
    const std::size_t passed = cuts_up_to(cuts[j], table.column(j)[row]);
    if (passed == 0 || passed == cuts[j].size()) return false;
    bins[j] = static_cast<std::int32_t>(passed - 1);
  }
  return true;
}

RowList CellCounts::in_array_order() const {
  // A counting sort by each column in turn, each keeping the order so far.
  RowList order = all_rows(cells.size());
  RowList sorted(order.size());
  BinList bins(order.size());
  for (std::size_t j = 0; j < cells.columns() && !order.empty(); ++j) {
    for (std::size_t cell = 0; cell < bins.size(); ++cell)
      bins[cell] = cells.bins_of(cell)[j];
    RowList starts(*std::max_element(bins.begin(), bins.end()) + 2);
    for (const std::int32_t bin : bins) ++starts[bin + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const std::size_t cell : order) sorted[starts[bins[cell]]++] = cell;
    order.swap(sorted);
  }
  return order;
}

CellCounts count_cells(const AxisCuts& cuts, const Table& table,
                       const double* weights, const Engine& engine) {
  CellCounts counts{CellIndex(table.columns)};
  BinList bins(table.columns);
  for_each_index(engine, table.rows, [&](std::size_t row) {
    const double weight = weights != nullptr ? weights[row] : 1;
    if (!locate_row(cuts, table, row, bins)) {
      counts.weight_outside += weight;
      return;
    }
    const std::size_t cell = counts.cells.find_or_add(bins);
    if (cell == counts.weights.size()) counts.weights.push_back(0);
    counts.weights[cell] += weight;
    ++counts.rows_inside;
  });
  return counts;
}

std::vector<bool> peak_cells(const CellIndex& cells,
                             Span<const double> log_heights,
                             const Engine& engine) {
  // Equal counts in equal bins differ by the rounding of the bins' widths.
  constexpr double kSameHeight = 1e-9;
  const std::vector<BinList> moves = neighbour_moves(cells.columns());
  std::vector<bool> peaks(cells.size());
  BinList beside(cells.columns());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    engine.poll(static_cast<double>(cell) / static_cast<double>(cells.size()));
    peaks[cell] =
        std::none_of(moves.begin(), moves.end(), [&](const BinList& move) {
          std::transform(move.begin(), move.end(), cells.bins_of(cell),
                         beside.begin(), std::plus<>());
          const std::optional<std::size_t> other = cells.find(beside);
          return other && log_heights[*other] > log_heights[cell] + kSameHeight;
        });
  }
  return peaks;
}

}  // namespace sandpile
