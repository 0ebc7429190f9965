#include "core/cells/cells.h"

#include <algorithm>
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

class CellAccumulator {
 public:
  explicit CellAccumulator(Window window)
      : window_(window), dense_(window.entries) {}

  void add(const Batch& batch, Simd simd) {
    Placement placement;
    place(batch, simd, placement);
    accumulate(batch, placement, simd, dense_.data());
    if (dense_.front().weight() > 0 || dense_.back().weight() > 0) {
      dense_.front() = dense_.back() = Moments{};
      add_strays(batch, placement, simd);
    }
  }

  void drain_into(CellAccumulator& total) {
    for (std::size_t i = 0; i < dense_.size(); ++i) {
      if (dense_[i].weight() > 0) {
        total.dense_[i] += std::exchange(dense_[i], Moments{});
      }
    }
    strays_.drain_into(total.strays_);
  }

  Cells finish() const {
    struct Occupied {
      double x;
      const Moments* moments;
    };
    std::vector<Occupied> occupied;
    for (std::size_t i = 0; i < dense_.size(); ++i) {
      const double position = window_.origin + static_cast<double>(i);
      if (dense_[i].weight() > 0) {
        occupied.push_back({position * window_.width, &dense_[i]});
      }
    }
    for (std::size_t i = 0; i < strays_.left().size(); ++i) {
      occupied.push_back({strays_.left()[i], &strays_.cells()[i]});
    }
    if (!strays_.left().empty()) sort_rows(Span<Occupied>(occupied));

    Cells cells{window_.width, {}, {}};
    cells.left.reserve(occupied.size());
    cells.moments.reserve(occupied.size());
    for (const Occupied& cell : occupied) {
      cells.left.push_back(cell.x);
      cells.moments.push_back(*cell.moments);
    }
    return cells;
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
      for (std::size_t i = 0; i < batch.size; i += L::count) {
        Doubles position;
        L::load(position, batch.x + i);
        position = position * inverse_width - window.origin;
        L::clamp(position, last);
        const auto cell = __builtin_convertvector(position, typename L::Ints);
        L::store(&placement.cell[i], cell);
        L::store(&placement.offset[i],
                 position - __builtin_convertvector(cell, Doubles) - 0.5);
      }
    });
  }

  void add_strays(const Batch& batch, const Placement& placement, Simd simd) {
    const double inverse_width = 1 / window_.width;
    const auto last = static_cast<std::int32_t>(window_.entries - 1);
    // A cell to spare, because `placement` has the last word at the edge.
    Sieve well_inside(batch, simd);
    well_inside.mark({(window_.origin + 1) * window_.width,
                      (window_.origin + last - 1) * window_.width});
    well_inside.for_each(false, [&](std::size_t i) {
      if (placement.cell[i] != 0 && placement.cell[i] != last) return;
      const double left = cell_edge(batch.x[i], window_.width, inverse_width);
      strays_[left].add((batch.x[i] - left) * inverse_width - 0.5,
                        batch.weight(i));
    });
  }

  Window window_;
  std::vector<Moments> dense_;
  CellMap<Moments> strays_;
};

}  // namespace

std::optional<Cells> fill_cells(const Sample& sample, double width,
                                const Engine& engine) {
  const Window window = place_window(sample, width);
  CellAccumulator total(window);
  try {
    reduce_blocks(
        engine, sample.rows.blocks(), [&] { return CellAccumulator(window); },
        [&](CellAccumulator& part, const Block& block) {
          sample.rows.for_each_batch(
              block, [&](const Batch& batch) { part.add(batch, engine.simd); });
        },
        [&](CellAccumulator& part) { part.drain_into(total); });
  } catch (const LimitError&) {
    return std::nullopt;
  }
  return total.finish();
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
