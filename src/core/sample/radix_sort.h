#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "core/base/numeric.h"
#include "core/base/span.h"
#include "core/sample/sort.h"

namespace sandpile {

// Sorts thousands of finite values, for which it is quicker than sort_rows().
//
// A value's key is its place in the range, to two digits. Dealing the rows by
// each digit in turn has no branch to mispredict, and there are so many more
// keys than rows that few are then left out of order.
template <class Row>
class RadixSorter {
 public:
  // A `range` that holds all the values saves a pass.
  void sort(Span<Row> rows, std::optional<Interval> range = std::nullopt) {
    if (std::is_sorted(rows.begin(), rows.end(), in_order)) return;
    if (rows.size() < kFewest || rows.size() > UINT32_MAX)
      return sort_rows(rows);
    if (!range) range = range_of(rows);
    if (rows.size() <= kMostForShortDigits) return sort_by<9>(rows, *range);
    sort_by<11>(rows, *range);
  }

 private:
  // Fewer rows do not repay the counters.
  static constexpr std::size_t kFewest = 512;
  // Short digits are quicker to deal by, while keys outnumber rows 8 to 1.
  static constexpr std::size_t kMostForShortDigits = 1 << 15;
  // A row that has to move further than this is one of a crowd.
  static constexpr std::size_t kFurthest = 16;

  static bool in_order(const Row& a, const Row& b) { return a.x < b.x; }

  static Interval range_of(Span<Row> rows) {
    Interval range{kInfinity, -kInfinity};
    for (const Row& row : rows) range.widen({row.x, row.x});
    return range;
  }

  template <int bits>
  void sort_by(Span<Row> rows, Interval range) {
    constexpr std::uint32_t kBase = 1 << bits;
    const double scale = (kBase * kBase - 1) / range.width();
    if (!std::isnormal(scale)) return sort_rows(rows);
    const auto key_of = [lo = range.lo, scale](const Row& row) {
      return static_cast<std::uint32_t>((row.x - lo) * scale);
    };

    std::array<std::uint32_t, kBase> low{};
    std::array<std::uint32_t, kBase> high{};
#pragma GCC unroll 4
    for (const Row& row : rows) {
      const std::uint32_t key = key_of(row);
      ++low[key % kBase];
      ++high[key / kBase];
    }
    std::exclusive_scan(low.begin(), low.end(), low.begin(), 0U);
    std::exclusive_scan(high.begin(), high.end(), high.begin(), 0U);
    if (spare_.size() < rows.size()) spare_.resize(rows.size());
    const Span<Row> spare(spare_.data(), rows.size());
#pragma GCC unroll 4
    for (const Row row : rows) spare[low[key_of(row) % kBase]++] = row;
#pragma GCC unroll 4
    for (const Row row : spare) rows[high[key_of(row) / kBase]++] = row;
    settle(rows, key_of);
  }

  // Orders the rows that share a key.
  template <class KeyOf>
  static void settle(Span<Row> rows, KeyOf key_of) {
    for (Row* next = rows.begin() + 1; next < rows.end(); ++next) {
      if (!in_order(*next, next[-1])) continue;
      const Row row = *next;
      Row* place = next;
      for (; place > rows.begin() && in_order(row, place[-1]); --place)
        *place = place[-1];
      *place = row;
      if (static_cast<std::size_t>(next - place) <= kFurthest) continue;
      const std::uint32_t key = key_of(row);
      while (place > rows.begin() && key_of(place[-1]) == key) --place;
      while (next + 1 < rows.end() && key_of(next[1]) == key) ++next;
      sort_rows(Span<Row>(place, next + 1 - place));
    }
  }

  std::vector<Row> spare_;
};

}  // namespace sandpile
