#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/numeric.h"
#include "core/base/span.h"

namespace sandpile {

// A row of an unweighted sample: half the size of a weighted one.
struct PlainRow {
  double x;

  static PlainRow make(double x, double /*weight*/) { return {x}; }
  static double weight() { return 1; }
};

struct WeightedRow {
  double x;
  double w;

  static WeightedRow make(double x, double weight) { return {x, weight}; }
  double weight() const { return w; }
};

namespace detail {

template <class Row>
void insertion_sort(Span<Row> rows) {
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Row row = rows[i];
    std::size_t j = i;
    for (; j > 0 && row.x < rows[j - 1].x; --j) rows[j] = rows[j - 1];
    rows[j] = row;
  }
}

}  // namespace detail

// Sorts finite values by dealing them into even slots: linear time where their
// density is smooth, and O(n log n) at worst.
template <class Row>
void sort_rows(Span<Row> rows, int deals_left = 3) {
  constexpr std::size_t kFew = 24;
  if (rows.size() <= kFew) return detail::insertion_sort(rows);

  Interval range{rows[0].x, rows[0].x};
  for (const Row& row : rows) {
    range.widen({row.x, row.x});
  }
  if (range.lo == range.hi) return;
  const std::size_t slots = std::min<std::size_t>(2 * rows.size(), 1 << 18);
  const double scale = static_cast<double>(slots - 1) / range.width();
  if (deals_left == 0 || scale == 0 || std::isinf(scale) ||
      rows.size() > UINT32_MAX) {
    std::sort(rows.begin(), rows.end(),
              [](const Row& a, const Row& b) { return a.x < b.x; });
    return;
  }

  const auto slot_of = [&](const Row& row) {
    return static_cast<std::uint32_t>((row.x - range.lo) * scale);
  };
  const std::vector<Row> unsorted(rows.begin(), rows.end());
  std::vector<std::uint32_t> next(slots);
  for (const Row& row : unsorted) ++next[slot_of(row)];
  std::vector<Span<Row>> crowded;
  std::uint32_t start = 0;
  for (std::uint32_t& entry : next) {
    const std::uint32_t count = entry;
    if (count > kFew) crowded.emplace_back(rows.begin() + start, count);
    entry = start;
    start += count;
  }
  for (const Row& row : unsorted) rows[next[slot_of(row)]++] = row;
  for (const Span<Row>& slot : crowded) sort_rows(slot, deals_left - 1);
  detail::insertion_sort(rows);
}

}  // namespace sandpile
