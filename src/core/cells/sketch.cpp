#include "core/cells/sketch.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "core/cells/cell_map.h"

namespace sandpile {
namespace {

// A cell's left edge, and a value's offset from its centre.
class Placer {
 public:
  explicit Placer(double width)
      : width_(width), inverse_(width > 0 ? 1 / width : 0) {}

  double edge(double x) const {
    return width_ > 0 ? cell_edge(x, width_, inverse_) : x + 0.0;
  }
  double offset(double x, double edge) const {
    return (x - edge) * inverse_ - 0.5;
  }

 private:
  double width_;
  double inverse_;
};

bool lies_before(const SketchCell& a, const SketchCell& b) {
  return a.values.lo < b.values.lo;
}

// `cells` are in order, and may share an edge.
Sketch coarsened(const std::vector<SketchCell>& cells, double from, double to) {
  const Placer narrow(from);
  const Placer wide(to);
  Sketch result{to, {}};
  result.cells.reserve(cells.size());
  double last_edge = kNaN;
  for (SketchCell cell : cells) {
    const double value = cell.values.lo;
    const double edge = wide.edge(value);
    if (cell.values.width() == 0) {
      const double weight = std::exchange(cell.moments, {}).weight();
      cell.moments.add(wide.offset(value, edge), weight);
    } else if (from != to) {
      cell.moments = cell.moments.moved(
          from / to, wide.offset(narrow.edge(value), edge) + from / to / 2);
    }
    if (edge != last_edge) result.cells.emplace_back();
    result.cells.back() += cell;
    last_edge = edge;
  }
  return result;
}

Sketch within_budget(const std::vector<SketchCell>& cells, double width,
                     std::size_t most) {
  const auto fits = [&](double tried) {
    const Placer placer(tried);
    std::size_t count = 0;
    double last_edge = kNaN;
    for (const SketchCell& cell : cells) {
      const double edge = placer.edge(cell.values.lo);
      count += static_cast<std::size_t>(edge != last_edge);
      if (count > most) return false;
      last_edge = edge;
    }
    return true;
  };
  if (fits(width)) return coarsened(cells, width, width);
  int too_narrow = width > 0 ? std::ilogb(width) : -1023;
  int enough = 1023;
  for (int step = 1; too_narrow + 1 < enough; step *= 2) {
    const int exponent =
        std::min(too_narrow + step, (too_narrow + enough) >> 1);
    (fits(std::ldexp(1.0, exponent)) ? enough : too_narrow) = exponent;
    step = std::min(step, 1024);
  }
  return coarsened(cells, width, std::ldexp(1.0, enough));
}

class Sketcher {
 public:
  // `engine` is polled, so a worker's must be one that ignores that.
  Sketcher(double width, std::size_t most, const Engine& engine)
      : first_width_(width), width_(width), most_(most), engine_(engine) {}

  void add(const Batch& batch) {
    const Placer placer(width_);
    if (map_.size() == 0) centre_map_on(batch.x[0]);
    // All the look-ups first, so that each cell can be fetched ahead.
    BatchArray<double> edges;
    BatchArray<std::uint32_t> places;
    for (std::size_t i = 0; i < batch.size; ++i) {
      edges[i] = placer.edge(batch.x[i]);
      places[i] = map_.place_of(edges[i]);
    }
    SketchCell* cells = map_.cells().data();
    for (std::size_t i = 0; i < batch.size; ++i) {
      const SketchCell& upcoming =
          cells[places[std::min(i + 8, batch.size - 1)]];
      __builtin_prefetch(&upcoming.moments);
      __builtin_prefetch(&upcoming.values);
      SketchCell& cell = cells[places[i]];
      cell.moments.add(placer.offset(batch.x[i], edges[i]), batch.weight(i));
      cell.values.widen({batch.x[i], batch.x[i]});
      cell.rows += 1;
    }
    if (map_.size() <= most_ + most_ / 2) return;
    const Sketch smaller = take();
    width_ = smaller.width;
    centre_map_on(batch.x[0]);
    for_each_index(engine_, smaller.cells.size(), [&](std::size_t i) {
      const SketchCell& cell = smaller.cells[i];
      map_[Placer(width_).edge(cell.values.lo)] = cell;
    });
  }

  // Gives up the cells so far, and starts again.
  Sketch take() {
    const CellMap<SketchCell> full = std::exchange(map_, {});
    std::vector<SketchCell> cells;
    cells.reserve(full.size());
    const std::vector<std::uint32_t> places = full.in_order();
    for_each_index(engine_, places.size(), [&](std::size_t i) {
      cells.push_back(full.cells()[places[i]]);
    });
    return within_budget(cells, std::exchange(width_, first_width_), most_);
  }

 private:
  // Any row will do to find the bulk of the data.
  void centre_map_on(double x) {
    if (width_ == 0) return;
    const double reach = 2 * static_cast<double>(most_) * width_;
    map_ = {Placer(width_).edge(x - reach), width_, 4 * most_};
  }

  double first_width_;
  double width_;
  std::size_t most_;
  const Engine& engine_;
  CellMap<SketchCell> map_;
};

}  // namespace

Sketch merge(const Sketch& a, const Sketch& b, std::size_t most) {
  if (a.width < b.width)
    return merge(coarsened(a.cells, a.width, b.width), b, most);
  if (b.width < a.width)
    return merge(a, coarsened(b.cells, b.width, a.width), most);
  std::vector<SketchCell> both;
  both.reserve(a.cells.size() + b.cells.size());
  std::merge(a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(),
             std::back_inserter(both), lies_before);
  return within_budget(both, a.width, most);
}

Sketch sketch_rows(const Rows& rows, std::size_t most, const Engine& engine) {
  const std::size_t size = rows.values.size();
  // The first rows find about the right width, which saves the rest the search.
  const std::size_t head = std::min(size, 4 * most);
  Sketcher first(0, most, engine);
  rows.for_each_batch({0, 0, head}, [&](const Batch& batch) {
    engine.poll(0);
    first.add(batch);
  });
  Sketch total = first.take();
  const double width = total.width;

  const Engine unpolled;
  struct Part {
    Sketcher sketcher;
    Sketch done;
  };
  // Each row is slower among many cells, and a block cannot be interrupted.
  const std::size_t block_size = most > 1 << 17 ? 1 << 19 : 1 << 21;
  reduce_blocks(
      engine, Blocks{size - head, block_size},
      [&] {
        return Part{Sketcher(width, most, unpolled), {}};
      },
      [&](Part& part, const Block& block) {
        rows.for_each_batch(
            {0, head + block.begin, head + block.end},
            [&](const Batch& batch) { part.sketcher.add(batch); });
        part.done = part.sketcher.take();
      },
      [&](Part& part) { total = merge(total, part.done, most); });
  return total;
}

}  // namespace sandpile
