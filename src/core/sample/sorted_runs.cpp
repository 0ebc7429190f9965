#include "core/sample/sorted_runs.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "core/sample/locator.h"
#include "core/sample/pages.h"
#include "core/sample/radix_sort.h"
#include "core/sample/tally.h"

namespace sandpile {
namespace {

// A block is dealt, and a bin sorted, within the cache. A bin of weighted rows
// has half as many.
constexpr std::size_t kRowsInBlock = 1 << 16;
constexpr std::size_t kRowsInBin = 3 << 13;
// With more, a block's part of a bin would be too short to fetch quickly.
constexpr std::size_t kMostSortingBins = 1024;
constexpr std::size_t kProbedForBin = 16;

Locator bins_of_similar_size(Rows rows, std::size_t row_bytes) {
  rows.weighting = Weighting::none;
  const std::size_t bins = std::min(
      rows.values.size() * (row_bytes / sizeof(PlainRow)) / kRowsInBin + 1,
      kMostSortingBins);
  const Tally probed = probe(rows, kProbedForBin * bins);
  return {edges_near(probed, {{0, 1}}, 0, 1 / static_cast<double>(bins)),
          bulk_of(probed)};
}

// A copy of the rows in which each block is in order of bin.
template <class Row>
class DealtRows {
 public:
  DealtRows(const Rows& rows, const Locator& locator, Span<Row> spare,
            const Engine& engine)
      : blocks_{rows.values.size(), kRowsInBlock},
        stride_(locator.bins() + 1),
        starts_(blocks_.count() * stride_),
        owned_(spare.size() < blocks_.total ? new Row[blocks_.total] : nullptr),
        rows_(owned_ ? owned_.get() : spare.begin()) {
    if (owned_) prefer_large_pages(rows_, blocks_.total * sizeof(Row));
    // Each thread takes a large page's worth, or two would wait to clear one.
    constexpr std::size_t kAtOnce = 8;
    const std::size_t at_once = blocks_.count() >= 8 * kAtOnce ? kAtOnce : 1;
    for_each_block(
        engine, Blocks{blocks_.count(), at_once},
        [&] {
          return Bins(Blocks{std::min(blocks_.total, kRowsInBlock), kBatchSize}
                          .count());
        },
        [&](Bins& bins, const Block& some) {
          for (std::size_t k = some.begin; k < some.end; ++k)
            deal(rows, k, locator, engine.simd, bins);
        });
  }

  // Calls visit(part) with each block's rows in the bin.
  template <class Visit>
  void for_each_part(std::size_t bin, Visit visit) const {
    constexpr std::size_t kAhead = 2;
    const std::size_t count = blocks_.count();
    for (std::size_t block = 0; block < count; ++block) {
      const Span<const Row> soon =
          part(std::min(block + kAhead, count - 1), bin);
      for (std::size_t i = 0; i < soon.size(); i += kRowsInLine)
        __builtin_prefetch(&soon[i]);
      visit(part(block, bin));
    }
  }

 private:
  static constexpr std::size_t kRowsInLine = 64 / sizeof(Row);  // Of the cache.
  using Bins = std::vector<BatchArray<std::int32_t>>;

  Span<const Row> part(std::size_t block, std::size_t bin) const {
    const std::uint32_t* start = &starts_[block * stride_ + bin];
    return {rows_ + block * kRowsInBlock + start[0], start[1] - start[0]};
  }

  void deal(const Rows& rows, std::size_t index, const Locator& locator,
            Simd simd, Bins& bins) {
    const std::size_t begin = index * kRowsInBlock;
    const Block block{index, begin,
                      std::min(begin + kRowsInBlock, blocks_.total)};
    // A bin's count, then its cursor, which ends at the next bin's start.
    std::uint32_t* const next = &starts_[index * stride_ + 1];
    auto located = bins.begin();
    rows.for_each_batch(block, [&](const Batch& batch) {
      locator.locate(batch, simd, *located);
      const std::int32_t* bin = (located++)->data();
#pragma GCC unroll 4
      for (std::size_t i = 0; i < batch.size; ++i) ++next[bin[i]];
    });
    std::exclusive_scan(next, next + locator.bins(), next, 0U);
    Row* const dealt = rows_ + begin;
    located = bins.begin();
    rows.for_each_batch(block, [&](const Batch batch) {
      const std::int32_t* bin = (located++)->data();
#pragma GCC unroll 4
      for (std::size_t i = 0; i < batch.size; ++i) {
        Row* const place = dealt + next[bin[i]]++;
        // Bins fill in no order that the processor could foresee.
        __builtin_prefetch(place + kRowsInLine, 1);
        *place = Row::make(batch.x[i], batch.weight(i));
      }
    });
  }

  Blocks blocks_;
  std::size_t stride_;
  std::vector<std::uint32_t> starts_;
  // Not a vector, which would spend a pass on zeros.
  std::unique_ptr<Row[]> owned_;  // NOLINT(modernize-avoid-c-arrays)
  Row* rows_;
};

template <class Row>
std::vector<Row> sort_at_once(const Rows& rows) {
  std::vector<Row> all;
  all.reserve(rows.values.size());
  rows.for_each_batch({0, 0, rows.values.size()}, [&](const Batch& batch) {
    for (std::size_t i = 0; i < batch.size; ++i)
      all.push_back(Row::make(batch.x[i], batch.weight(i)));
  });
  RadixSorter<Row>().sort(all);
  return all;
}

template <class Row>
struct SortedBin {
  std::size_t index = 0;
  std::vector<Row> rows;
  RadixSorter<Row> sorter;
};

}  // namespace

template <class Row>
void for_each_sorted_run(const Rows& rows, const Engine& engine,
                         const RunVisitor<Row>& visit, Span<Row> spare) {
  if (rows.values.size() <= kRowsInBin) return visit(sort_at_once<Row>(rows));
  const Locator locator = bins_of_similar_size(rows, sizeof(Row));
  const DealtRows<Row> dealt(rows, locator, spare, engine);
  const std::vector<double>& edges = locator.edges();
  const auto is_inner = [&](std::size_t bin) {
    return bin > 0 && bin < edges.size();
  };
  // Such a bin may hold most of the rows, and needs no sorting.
  const auto has_one_value = [&](std::size_t bin) {
    return is_inner(bin) && edges[bin] == next_above(edges[bin - 1]);
  };
  reduce_blocks(
      engine, Blocks{locator.bins(), 1}, [] { return SortedBin<Row>(); },
      [&](SortedBin<Row>& bin, const Block& block) {
        const std::size_t k = bin.index = block.index;
        if (has_one_value(k)) return;
        dealt.for_each_part(k, [&](Span<const Row> part) {
          bin.rows.insert(bin.rows.end(), part.begin(), part.end());
        });
        if (!is_inner(k)) return bin.sorter.sort(bin.rows);
        bin.sorter.sort(bin.rows, Interval{edges[k - 1], edges[k]});
      },
      [&](SortedBin<Row>& bin) {
        if (has_one_value(bin.index)) dealt.for_each_part(bin.index, visit);
        visit(bin.rows);
        bin.rows.clear();
      });
}

template void for_each_sorted_run(const Rows&, const Engine&,
                                  const RunVisitor<PlainRow>&, Span<PlainRow>);
template void for_each_sorted_run(const Rows&, const Engine&,
                                  const RunVisitor<WeightedRow>&,
                                  Span<WeightedRow>);

}  // namespace sandpile
