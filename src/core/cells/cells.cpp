#include "core/cells/cells.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/base/errors.h"
#include "core/cells/accumulate.h"
#include "core/cells/cell_map.h"
#include "core/sample/sieve.h"
#include "core/sample/sort.h"
#include "core/sample/tally.h"

namespace sandpile {
namespace {

// A run of cells kept in an array, placed over the bulk of the data. Entry 0
// and the last entry catch the rows to either side.
struct Window {
  double width;
  double origin;  // The left edge of entry 0, in widths.
  std::size_t entries;

  double edge(std::size_t entry) const {
    return (origin + static_cast<double>(entry)) * width;
  }
};

Window place_window(const Sample& sample, double width) {
  // At most a megabyte, to stay in a core's own cache.
  const double most = std::clamp(4 * sample.finite.rows, 64.0, 16384.0);
  Interval range = sample.range;
  if (range.width() / width + 2 > most) {
    const Tally probed = probe(sample.rows, 512);
    const double span = (most - 2) * width;
    double middle = range.middle();
    std::size_t best = 0;
    for (std::size_t lo = 0, hi = 0; hi < probed.size(); ++hi) {
      while (probed.values[hi] - probed.values[lo] > span) ++lo;
      if (hi - lo + 1 <= best) continue;
      best = hi - lo + 1;
      middle = Interval{probed.values[lo], probed.values[hi]}.middle();
    }
    range.lo = std::max(range.lo, middle - span / 2);
    range.hi = range.lo + span;
  }
  const double origin = std::floor(range.lo / width) - 1;
  if (!(std::abs(origin) < 0x1p51)) return {width, 0, 2};
  const double cells = std::floor(range.hi / width) - origin;
  return {width, origin, static_cast<std::size_t>(cells) + 2};
}

// What one block of rows adds: cells within the window, and the rows beyond it.
class BlockCells {
 public:
  explicit BlockCells(Window window)
      : window_(window), dense_(window.entries) {}

  void add(const Batch& batch, Simd simd) {
    Placement placement;
    place(batch, simd, placement);
    accumulate(batch, placement, simd, dense_.data());
    if (dense_.front().weight() > 0 || dense_.back().weight() > 0) {
      dense_.front() = dense_.back() = Moments{};
      keep_strays(batch, placement, simd);
    }
  }

  void drain_into(std::vector<Moments>& dense, CellMap<Moments>& sparse,
                  Simd simd) {
    dispatch(simd, [&](auto /*lanes*/) SANDPILE_VECTOR_CODE {
      for (std::size_t i = 0; i < dense_.size(); ++i)
        dense[i] += std::exchange(dense_[i], {});
    });
    for (std::size_t i = 0; i < strays_.size(); i += kBatchSize) {
      add_strays({&strays_[i], std::min(kBatchSize, strays_.size() - i)},
                 sparse, simd);
    }
    strays_.clear();
  }

 private:
  void place(const Batch& batch, Simd simd, Placement& placement) const {
    const Window window = window_;
    dispatch(simd, [batch, window,
                    &placement](auto lanes) SANDPILE_VECTOR_CODE {
      using L = decltype(lanes);
      using Doubles = typename L::Doubles;
      const double inverse_width = 1 / window.width;
      const auto last = static_cast<double>(window.entries - 1);
      // Copies, which no store can be thought to change.
      const double origin = window.origin;
      const Batch rows = batch;
      Placement& out = placement;
      for (std::size_t line = 0; line < rows.size; line += kMaxLanes) {
        fetch_while_placing(rows, line);
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kMaxLanes; k += L::count) {
          Doubles position;
          L::load(position, rows.x + line + k);
          position = position * inverse_width - origin;
          L::clamp(position, last);
          const auto cell = __builtin_convertvector(position, typename L::Ints);
          L::store(&out.cell[line + k], cell);
          L::subtract(position, cell);
          L::store(&out.offset[line + k], position - 0.5);
        }
      }
    });
  }

  void keep_strays(const Batch& batch, const Placement& placement, Simd simd) {
    const auto last = static_cast<std::int32_t>(window_.entries - 1);
    // A cell to spare, because `placement` has the last word at the edge.
    const Interval well_inside{window_.edge(1), window_.edge(last - 1)};
    Sieve(batch, well_inside, simd).for_each([&](std::size_t i) {
      if (placement.cell[i] == 0 || placement.cell[i] == last)
        strays_.push_back({batch.x[i], batch.weight(i)});
    });
  }

  void add_strays(Span<const WeightedRow> rows, CellMap<Moments>& map,
                  Simd simd) const {
    const double width = window_.width;
    const double inverse_width = 1 / width;
    BatchBuffer buffer;
    Placement placement{};
    dispatch(simd, [&](auto /*lanes*/) SANDPILE_VECTOR_CODE {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        buffer.x[i] = cell_edge(rows[i].x, width, inverse_width);
        map.prefetch(buffer.x[i]);
        buffer.w[i] = rows[i].w;
        placement.offset[i] = (rows[i].x - buffer.x[i]) * inverse_width - 0.5;
      }
    });
    for (std::size_t i = 0; i < rows.size(); ++i)
      placement.cell[i] = static_cast<std::int32_t>(map.place_of(buffer.x[i]));
    accumulate(buffer.padded(rows.size(), true), placement, simd,
               map.cells().data());
  }

  Window window_;
  std::vector<Moments> dense_;
  std::vector<WeightedRow> strays_;
};

// Each block ends by adding up its whole window, so a wide one needs more rows.
Blocks blocks_for(const Rows& rows, Window window) {
  constexpr std::size_t kRowsPerEntry = 8;
  Blocks blocks = rows.blocks();
  while (blocks.size < kRowsPerEntry * window.entries) blocks.size *= 2;
  return blocks;
}

// Strays mostly lie within a few windows of this one.
CellMap<Moments> map_around(Window window, Interval range) {
  const double margin = 8 * static_cast<double>(window.entries);
  const auto spare = [&](double distance) {
    return std::floor(std::clamp(distance / window.width, 0.0, margin));
  };
  const double before = spare(window.edge(0) - range.lo);
  const double after = spare(range.hi - window.edge(window.entries));
  const std::size_t count =
      window.entries + static_cast<std::size_t>(before + after);
  CellMap<Moments> map(window.edge(0) - before * window.width, window.width,
                       count);
  map.reserve(count);
  return map;
}

Cells in_order(const CellMap<Moments>& map, double width) {
  Cells cells{width, {}, {}};
  cells.left.reserve(map.size());
  cells.moments.reserve(map.size());
  const std::vector<std::uint32_t> places = map.in_order();
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::uint32_t upcoming = places[std::min(i + 32, places.size() - 1)];
    __builtin_prefetch(&map.left()[upcoming]);
    __builtin_prefetch(&map.cells()[upcoming]);
    cells.left.push_back(map.left()[places[i]]);
    cells.moments.push_back(map.cells()[places[i]]);
  }
  return cells;
}

}  // namespace

std::optional<Cells> fill_cells(const Sample& sample, double width,
                                const Engine& engine, const Reweigh& reweigh) {
  const Window window = place_window(sample, width);
  std::vector<Moments> dense(window.entries);
  CellMap<Moments> map = map_around(window, sample.range);
  try {
    reduce_blocks(
        engine, blocks_for(sample.rows, window),
        [&] { return BlockCells(window); },
        [&](BlockCells& part, const Block& block) {
          BatchArray<double> weights;
          sample.rows.for_each_batch(block, [&](Batch batch) {
            if (reweigh) {
              reweigh(batch, weights.data());
              batch.w = weights.data();
            }
            part.add(batch, engine.simd);
          });
        },
        [&](BlockCells& part) { part.drain_into(dense, map, engine.simd); });
    for (std::size_t i = 0; i < dense.size(); ++i) {
      if (dense[i].weight() > 0) map[window.edge(i)] += dense[i];
    }
  } catch (const LimitError&) {
    return std::nullopt;
  }
  return in_order(map, width);
}

}  // namespace sandpile
