#include "core/cells/cells.h"

#include <algorithm>
#include <array>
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

  void drain_into(std::vector<Moments>& dense, CellMap<Moments>& sparse) {
    for (std::size_t i = 0; i < dense_.size(); ++i) {
      if (dense_[i].weight() > 0) dense[i] += std::exchange(dense_[i], {});
    }
    for (std::size_t i = 0; i < strays_.size(); i += kStraysAtOnce) {
      add_strays({&strays_[i], std::min(kStraysAtOnce, strays_.size() - i)},
                 sparse);
    }
    strays_.clear();
  }

 private:
  static constexpr std::size_t kStraysAtOnce = 64;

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
      for (std::size_t i = 0; i < rows.size; i += L::count) {
        Doubles position;
        L::load(position, rows.x + i);
        position = position * inverse_width - origin;
        L::clamp(position, last);
        const auto cell = __builtin_convertvector(position, typename L::Ints);
        L::store(&out.cell[i], cell);
        L::subtract(position, cell);
        L::store(&out.offset[i], position - 0.5);
      }
    });
  }

  void keep_strays(const Batch& batch, const Placement& placement, Simd simd) {
    const auto last = static_cast<std::int32_t>(window_.entries - 1);
    // A cell to spare, because `placement` has the last word at the edge.
    const Interval well_inside{(window_.origin + 1) * window_.width,
                               (window_.origin + last - 1) * window_.width};
    Sieve(batch, well_inside, simd).for_each([&](std::size_t i) {
      if (placement.cell[i] == 0 || placement.cell[i] == last)
        strays_.push_back({batch.x[i], batch.weight(i)});
    });
  }

  // In stages, so that the waits for memory overlap.
  void add_strays(Span<const WeightedRow> rows, CellMap<Moments>& map) const {
    const double inverse_width = 1 / window_.width;
    std::array<double, kStraysAtOnce> left;
    std::array<std::uint32_t, kStraysAtOnce> places;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      left[i] = cell_edge(rows[i].x, window_.width, inverse_width);
      map.prefetch(left[i]);
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      places[i] = map.place_of(left[i]);
      __builtin_prefetch(&map.cells()[places[i]]);
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      map.cells()[places[i]].add((rows[i].x - left[i]) * inverse_width - 0.5,
                                 rows[i].w);
    }
  }

  Window window_;
  std::vector<Moments> dense_;
  std::vector<WeightedRow> strays_;
};

Cells in_order(Window window, const std::vector<Moments>& dense,
               const CellMap<Moments>& sparse) {
  struct Occupied {
    double x;
    const Moments* moments;
  };
  std::vector<Occupied> occupied;
  for (std::size_t i = 0; i < dense.size(); ++i) {
    const double position = window.origin + static_cast<double>(i);
    if (dense[i].weight() > 0)
      occupied.push_back({position * window.width, &dense[i]});
  }
  for (std::size_t i = 0; i < sparse.left().size(); ++i)
    occupied.push_back({sparse.left()[i], &sparse.cells()[i]});
  if (!sparse.left().empty()) sort_rows(Span<Occupied>(occupied));

  Cells cells{window.width, {}, {}};
  cells.left.reserve(occupied.size());
  cells.moments.reserve(occupied.size());
  for (const Occupied& cell : occupied) {
    cells.left.push_back(cell.x);
    cells.moments.push_back(*cell.moments);
  }
  return cells;
}

}  // namespace

std::optional<Cells> fill_cells(const Sample& sample, double width,
                                const Engine& engine) {
  const Window window = place_window(sample, width);
  std::vector<Moments> dense(window.entries);
  CellMap<Moments> sparse;
  try {
    reduce_blocks(
        engine, sample.rows.blocks(), [&] { return BlockCells(window); },
        [&](BlockCells& part, const Block& block) {
          sample.rows.for_each_batch(
              block, [&](const Batch& batch) { part.add(batch, engine.simd); });
        },
        [&](BlockCells& part) { part.drain_into(dense, sparse); });
  } catch (const LimitError&) {
    return std::nullopt;
  }
  return in_order(window, dense, sparse);
}

Cells coarsen(const Cells& cells, double width) {
  if (width == cells.width) return cells;
  const double inverse_width = 1 / width;
  const double scale = cells.width * inverse_width;
  Cells coarse{width, {}, {}};
  coarse.left.reserve(cells.size());
  coarse.moments.reserve(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const double left = cell_edge(cells.left[i], width, inverse_width);
    if (coarse.left.empty() || coarse.left.back() != left) {
      coarse.left.push_back(left);
      coarse.moments.emplace_back();
    }
    const double offset = (cells.left[i] - left) * inverse_width;
    coarse.moments.back() +=
        cells.moments[i].moved(scale, offset + (scale - 1) / 2);
  }
  return coarse;
}

}  // namespace sandpile
