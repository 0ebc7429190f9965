#include "core/cells/joint_sketch.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "core/cells/cell_map.h"

namespace sandpile {
namespace {

using Pair = std::array<double, 2>;

// How one column is cut.
class Ruler {
 public:
  explicit Ruler(double width = 0)
      : width_(width), inverse_(width > 0 ? 1 / width : 0) {}

  double width() const { return width_; }
  double in_widths(double length) const { return length * inverse_; }

  // Adding 0 turns -0 into 0, so that equal edges have equal bits.
  double edge(double x) const {
    return (width_ > 0 ? std::floor(x * inverse_) * width_ : x) + 0.0;
  }

 private:
  double width_;
  double inverse_;
};

// The sums after s becomes shift[0] + scale[0] s, and t likewise.
std::array<double, JointCell::kSums> moved_sums(const JointCell& cell,
                                                Pair shift, Pair scale) {
  const double w = cell.sums[0];
  const double s = scale[0] * cell.sums[1];
  const double t = scale[1] * cell.sums[2];
  const auto [a, b] = shift;
  return {w,
          a * w + s,
          b * w + t,
          a * (a * w + 2 * s) + scale[0] * scale[0] * cell.sums[3],
          a * (b * w + t) + b * s + scale[0] * scale[1] * cell.sums[4],
          b * (b * w + 2 * t) + scale[1] * scale[1] * cell.sums[5]};
}

// A sketch's cells, found by hashing their lower corners.
class CellGrid {
 public:
  // Rows are added in runs of this many, whose memory is fetched together.
  static constexpr std::size_t kRun = 64;

  // It has room for `room` cells, and no more.
  CellGrid(Pair widths, std::size_t room)
      : rulers_{Ruler(widths[0]), Ruler(widths[1])} {
    while (std::size_t{1} << bits_ < 2 * room) ++bits_;
    slots_.assign(std::size_t{1} << bits_, kVacant);
    entries_.reserve(room);
  }

  std::size_t size() const { return entries_.size(); }
  Pair widths() const { return {rulers_[0].width(), rulers_[1].width()}; }

  void add_run(const PairedRows& rows, std::size_t first, std::size_t count) {
    const double* x = rows.columns[0] + first;
    const double* y = rows.columns[1] + first;
    add_staged(
        count, [&](std::size_t i) { return corner_of(x[i], y[i]); },
        [&](std::size_t i, Entry& entry) {
          const double w =
              rows.weights != nullptr ? rows.weights[first + i] : 1;
          const double s = rulers_[0].in_widths(x[i] - entry.corner[0]);
          const double t = rulers_[1].in_widths(y[i] - entry.corner[1]);
          absorb(entry.cell,
                 {{{{x[i], x[i]}, {y[i], y[i]}}},
                  1,
                  {w, w * s, w * t, w * s * s, w * s * t, w * t * t}});
        });
  }

  // The cells must be no wider than these, and be given by cell_at(i).
  template <class CellAt>
  void add_cells(std::size_t count, Pair widths, CellAt cell_at) {
    for (std::size_t first = 0; first < count; first += kRun) {
      add_staged(
          std::min(kRun, count - first),
          [&](std::size_t i) {
            const JointCell& cell = cell_at(first + i);
            return corner_of(cell.values[0].lo, cell.values[1].lo);
          },
          [&](std::size_t i, Entry& entry) {
            absorb(entry.cell, moved(cell_at(first + i), widths, entry.corner));
          });
    }
  }

  // Joins cells in place: none is written before it has been read.
  void widen(std::size_t j, double width) {
    const Pair before = widths();
    rulers_[j] = Ruler(width);
    std::fill(slots_.begin(), slots_.end(), kVacant);
    std::uint32_t kept = 0;
    const auto corner_at = [&](std::size_t i) {
      return corner_of(entries_[i].corner[0], entries_[i].corner[1]);
    };
    for (std::size_t i = 0; i < size(); ++i) {
      if (i + kRun < size())
        __builtin_prefetch(&slots_[home_of(corner_at(i + kRun))]);
      const Pair corner = corner_at(i);
      const JointCell cell = moved(entries_[i].cell, before, corner);
      std::uint32_t& place = find(corner, home_of(corner));
      if (place == kVacant) {
        place = kept++;
        entries_[place] = {corner, cell};
      } else {
        absorb(entries_[place].cell, cell);
      }
    }
    entries_.resize(kept);
  }

  // The lower edges of a column's occupied intervals, in order.
  std::vector<double> edges(std::size_t j) const {
    CellMap<char> seen;
    for (const Entry& entry : entries_) seen.place_of(entry.corner[j]);
    std::vector<double> sorted;
    for (const std::uint32_t i : seen.in_order())
      sorted.push_back(seen.left()[i]);
    return sorted;
  }

  JointSketch sketch() const {
    JointSketch result{widths(), {}};
    result.cells.reserve(size());
    for (const Entry& entry : entries_) result.cells.push_back(entry.cell);
    return result;
  }

 private:
  static constexpr std::uint32_t kVacant = UINT32_MAX;

  struct Entry {
    Pair corner;
    JointCell cell;
  };

  static void absorb(JointCell& cell, const JointCell& other) {
    for (std::size_t j = 0; j < 2; ++j) cell.values[j].widen(other.values[j]);
    cell.rows += other.rows;
    for (std::size_t k = 0; k < JointCell::kSums; ++k)
      cell.sums[k] += other.sums[k];
  }

  Pair corner_of(double x, double y) const {
    return {rulers_[0].edge(x), rulers_[1].edge(y)};
  }

  // A cell of other `widths`, with its sums taken about this grid's `corner`.
  JointCell moved(JointCell cell, Pair widths, Pair corner) const {
    Pair shift{};
    Pair scale{};
    for (std::size_t j = 0; j < 2; ++j) {
      const double edge = Ruler(widths[j]).edge(cell.values[j].lo);
      shift[j] = rulers_[j].in_widths(edge - corner[j]);
      scale[j] = rulers_[j].in_widths(widths[j]);
    }
    cell.sums = moved_sums(cell, shift, scale);
    return cell;
  }

  std::size_t home_of(Pair corner) const {
    constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15ULL;
    const auto stir = [](std::uint64_t h) { return (h ^ (h >> 32)) * kGolden; };
    return stir(stir(bits_of(corner[0])) ^ bits_of(corner[1])) >> (64 - bits_);
  }

  std::uint32_t& find(Pair corner, std::size_t at) {
    while (slots_[at] != kVacant && entries_[slots_[at]].corner != corner)
      at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  // The grid outgrows the cache, so each stage fetches what the next needs.
  template <class CornerAt, class Add>
  void add_staged(std::size_t count, CornerAt corner_at, Add add) {
    std::array<Pair, kRun> corners{};
    std::array<std::size_t, kRun> homes{};
    for (std::size_t i = 0; i < count; ++i) {
      corners[i] = corner_at(i);
      homes[i] = home_of(corners[i]);
      __builtin_prefetch(&slots_[homes[i]]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (slots_[homes[i]] == kVacant) continue;
      const Entry& likely = entries_[slots_[homes[i]]];
      __builtin_prefetch(&likely);
      __builtin_prefetch(&likely.cell.rows);
      __builtin_prefetch(&likely.cell.sums.back());
    }
    for (std::size_t i = 0; i < count; ++i) {
      std::uint32_t& place = find(corners[i], homes[i]);
      if (place == kVacant) {
        place = static_cast<std::uint32_t>(size());
        entries_.push_back({corners[i], {}});
      }
      add(i, entries_[place]);
    }
  }

  std::array<Ruler, 2> rulers_;
  int bits_ = 1;
  std::vector<std::uint32_t> slots_;
  std::vector<Entry> entries_;
};

// The narrowest width, above `width`, that joins a tenth of some sorted edges.
// Narrower ones would each cost a pass over the cells, and save few of them.
double next_width(const std::vector<double>& edges, double width) {
  // A column needs no more intervals than this, so the rest are skipped.
  constexpr std::size_t kMostProbed = 4096;
  // A value of 1e140 is a finite number of the narrowest, and within the
  // widest.
  constexpr int kNarrowest = -500;
  constexpr int kWidest = 470;
  const std::size_t stride = (edges.size() + kMostProbed - 1) / kMostProbed;
  const auto joins_enough = [&](int exponent) {
    const Ruler ruler(std::ldexp(1.0, exponent));
    std::size_t joined = 0;
    for (std::size_t i = stride; i < edges.size(); i += stride) {
      joined += static_cast<std::size_t>(ruler.edge(edges[i - stride]) ==
                                         ruler.edge(edges[i]));
    }
    return 10 * joined * stride >= edges.size();
  };
  int lo = width > 0 ? std::ilogb(width) + 1 : kNarrowest;
  for (int hi = kWidest; lo < hi;) {
    const int middle = lo + (hi - lo) / 2;
    if (joins_enough(middle)) {
      hi = middle;
    } else {
      lo = middle + 1;
    }
  }
  return std::ldexp(1.0, lo);
}

void fit_within(CellGrid& grid, std::size_t most) {
  if (grid.size() <= most) return;
  std::array<std::vector<double>, 2> edges = {grid.edges(0), grid.edges(1)};
  while (grid.size() > most) {
    const std::size_t j = edges[0].size() >= edges[1].size() ? 0 : 1;
    const Ruler ruler(next_width(edges[j], grid.widths()[j]));
    grid.widen(j, ruler.width());
    for (double& edge : edges[j]) edge = ruler.edge(edge);
    edges[j].erase(std::unique(edges[j].begin(), edges[j].end()),
                   edges[j].end());
  }
}

}  // namespace

JointSketch sketch_pairs(const PairedRows& rows, std::size_t most,
                         const Engine& engine) {
  CellGrid grid({0, 0}, std::min(rows.size, most + CellGrid::kRun));
  const Blocks runs{rows.size, CellGrid::kRun};
  for_each_index(engine, runs.count(), [&](std::size_t run) {
    const std::size_t first = run * runs.size;
    grid.add_run(rows, first, std::min(runs.size, rows.size - first));
    fit_within(grid, most);
  });
  return grid.sketch();
}

JointSketch merge(const JointSketch& a, const JointSketch& b,
                  std::size_t most) {
  CellGrid grid(
      {std::max(a.widths[0], b.widths[0]), std::max(a.widths[1], b.widths[1])},
      a.cells.size() + b.cells.size());
  for (const JointSketch* part : {&a, &b}) {
    grid.add_cells(
        part->cells.size(), part->widths,
        [&](std::size_t i) -> const JointCell& { return part->cells[i]; });
  }
  fit_within(grid, most);
  return grid.sketch();
}

}  // namespace sandpile
