#include "core/multivariate/swept_sums.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <stdexcept>

#include "core/base/errors.h"
#include "core/base/stage.h"
#include "core/multivariate/compact_shape.h"
#include "core/multivariate/corner_moments.h"
#include "core/multivariate/squares.h"

namespace sandpile {
namespace {

using Position = Squares::Position;

// The slab that a kernel's edge cuts is summed term by term, in a few vectors.
constexpr std::size_t kSlabSize = 32;
// In powers of one column: enough for the cosine, to 14 digits.
constexpr std::size_t kMostTerms = 16;

struct Slab {
  std::array<double, kSlabSize> x;
  std::array<double, kSlabSize> y;
  std::array<double, kSlabSize> shares;
};

// A target's view of one square, in which its kernel changes form at one x and
// one y: its lower edge, its centre or its upper edge.
struct Visit {
  Position z;
  std::array<int, 2> cut;  // -1, 0 or 1 from z.
  std::size_t row;
  std::size_t slab = 0;  // Where the cut in y falls.
  SweptSum found = {};

  // An edge itself is outside the kernel.
  bool is_before_cut(std::size_t j, double position) const {
    const double u = position - z[j];
    return cut[j] < 0 ? u <= -1 : u < cut[j];
  }
  // Before (0) or after (1) the cut: the kernel's lower half (0), its upper
  // half (1), or neither.
  int half(std::size_t j, int side) const { return cut[j] + side; }
  bool covers(std::size_t j, int side) const {
    return half(j, side) == 0 || half(j, side) == 1;
  }
};

// As std::partition_point(), without branches that cannot be predicted.
template <class IsBefore>
std::size_t count_before(std::size_t size, IsBefore is_before) {
  std::size_t first = 0;
  for (; size > 1; size -= size / 2)
    first += is_before(first + size / 2 - 1) ? size / 2 : 0;
  return first + static_cast<std::size_t>(size == 1 && is_before(first));
}

// Sums the rows of one square at a time, at the targets around it.
template <std::size_t Terms>
class SquareSweep {
 public:
  SquareSweep(const CompactShape& shape, const Engine& engine)
      : shape_(shape),
        engine_(engine),
        halves_{Tally::shifts_of(shape.side(), -1),
                Tally::shifts_of(shape.side(), 1)} {}

  void sum(Position corner, Span<const Squares::Point> points,
           const Table& table, std::vector<Visit>& visits) {
    corner_ = corner;
    rows_.clear();
    for (const Squares::Point& point : points)
      rows_.push_back({point.z[0], point.z[1], table.share(point.row), 0});
    if (is_worth_sweeping(visits.size())) sort_and_merge();
    fill_slabs();
    if (!is_worth_sweeping(visits.size())) {
      for_each_visit(visits, [&](auto lanes, Visit& visit) {
        for (const Slab& slab : slabs_) add_terms(lanes, slab, visit);
      });
      return;
    }
    std::sort(rows_.begin(), rows_.end(),
              [](const Row& a, const Row& b) { return a.x < b.x; });
    place_cuts(visits);
    for (const int x_side : {0, 1}) {
      for (const int y_side : {0, 1}) sweep({x_side, y_side}, visits);
    }
  }

 private:
  using Tally = CornerMoments<Terms>;
  struct Row {
    double x;
    double y;
    double share;
    std::size_t slab;
  };

  // The costs are in terms summed one by one, and were measured.
  bool is_worth_sweeping(std::size_t visits) const {
    constexpr std::size_t kCostOfRow = 200 + 2 * Terms * Terms;
    constexpr std::size_t kCostOfVisit = 150 + Terms * Terms;
    return rows_.size() * visits >
           kCostOfRow * rows_.size() + kCostOfVisit * visits;
  }

  // Tied rows become one, or their moments would all round the same way.
  void sort_and_merge() {
    std::sort(rows_.begin(), rows_.end(), [](const Row& a, const Row& b) {
      return a.y != b.y ? a.y < b.y : a.x < b.x;
    });
    std::size_t last = 0;
    for (std::size_t i = 1; i < rows_.size(); ++i) {
      if (rows_[i].x == rows_[last].x && rows_[i].y == rows_[last].y) {
        rows_[last].share += rows_[i].share;
      } else {
        rows_[++last] = rows_[i];
      }
    }
    rows_.resize(last + 1);
  }

  void fill_slabs() {
    slabs_.assign(Blocks{rows_.size(), kSlabSize}.count(), Slab{});
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      Slab& slab = slabs_[rows_[i].slab = i / kSlabSize];
      slab.x[i % kSlabSize] = rows_[i].x;
      slab.y[i % kSlabSize] = rows_[i].y;
      slab.shares[i % kSlabSize] = rows_[i].share;
    }
  }

  template <class Work>
  void for_each_visit(std::vector<Visit>& visits, Work work) const {
    dispatch(engine_.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
      for_each_index(engine_, visits.size(),
                     [&](std::size_t i) { work(lanes, visits[i]); });
    });
  }

  template <class L>
  SANDPILE_VECTOR_FUNCTION void add_terms(L /*lanes*/, const Slab& slab,
                                          Visit& visit) const {
    std::array<double, kSlabSize> terms = slab.shares;
    shape_.scale<L, kSlabSize>(terms.data(), slab.x.data(), visit.z[0]);
    shape_.scale<L, kSlabSize>(terms.data(), slab.y.data(), visit.z[1]);
    visit.found.sum += total_of_terms<L>(terms);
  }

  // Sums the slab that each visit cuts, and lists the visits by the number of
  // rows before their cut in x.
  void place_cuts(std::vector<Visit>& visits) {
    ranks_.clear();
    starts_.assign(rows_.size() + 3, 0);
    for_each_visit(visits, [&](auto lanes, Visit& visit) {
      visit.slab = count_before(slabs_.size() - 1, [&](std::size_t slab) {
        return visit.is_before_cut(1, slabs_[slab].y.back());
      });
      add_terms(lanes, slabs_[visit.slab], visit);
      ranks_.push_back(count_before(rows_.size(), [&](std::size_t i) {
        return visit.is_before_cut(0, rows_[i].x);
      }));
      ++starts_[ranks_.back() + 2];
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    sorted_.resize(visits.size());
    for (std::size_t i = 0; i < visits.size(); ++i)
      sorted_[starts_[ranks_[i] + 1]++] = visits[i];
    visits.swap(sorted_);
  }

  // The visit's kernel along one column, in the offset from the square's
  // centre.
  SANDPILE_VECTOR_FUNCTION typename Tally::Series series(const Visit& visit,
                                                         std::size_t j,
                                                         int side) const {
    const int half = visit.half(j, side);
    return Tally::shifted(halves_[half], corner_[j] - visit.z[j] + (1 - half));
  }

  // Adds one corner to each visit. The sweep starts from that corner, so
  // nothing is ever subtracted, and a corner without rows gives exactly 0.
  void sweep(std::array<int, 2> sides, std::vector<Visit>& visits) {
    const std::size_t size = rows_.size();
    const auto from_corner = [&](std::size_t slab) {
      return sides[1] == 0 ? slab : slabs_.size() - 1 - slab;
    };
    tally_.reset(slabs_.size());
    dispatch(engine_.simd, [&](auto /*lanes*/) SANDPILE_VECTOR_CODE {
      for_each_index(engine_, size, [&](std::size_t step) {
        const std::size_t i = sides[0] == 0 ? step : size - 1 - step;
        const Row& row = rows_[i];
        tally_.add(from_corner(row.slab), row.x - corner_[0] - 0.5,
                   row.y - corner_[1] - 0.5, row.share);
        const std::size_t rank = sides[0] == 0 ? i + 1 : i;
        for (std::size_t k = starts_[rank]; k < starts_[rank + 1]; ++k) {
          Visit& visit = visits[k];
          if (!visit.covers(0, sides[0]) || !visit.covers(1, sides[1]))
            continue;
          const auto [value, share] =
              tally_.sum(from_corner(visit.slab), series(visit, 0, sides[0]),
                         series(visit, 1, sides[1]));
          visit.found.sum += value;
          visit.found.share += share;
        }
      });
    });
  }

  const CompactShape& shape_;
  const Engine& engine_;
  std::array<typename Tally::Moments, 2> halves_;
  Position corner_{};
  std::vector<Row> rows_;
  std::vector<Slab> slabs_;
  RowList ranks_;
  RowList starts_;  // Of the visits with each rank.
  std::vector<Visit> sorted_;
  Tally tally_;
};

void list_visits(const Squares& targets, Position corner,
                 std::vector<Visit>& visits) {
  visits.clear();
  for (const Squares::Square& near : targets.around(corner)) {
    const std::array<int, 2> cut{static_cast<int>(corner[0] - near.corner[0]),
                                 static_cast<int>(corner[1] - near.corner[1])};
    for (const Squares::Point& point : targets.points(near))
      visits.push_back({point.z, cut, point.row});
  }
}

template <std::size_t Terms>
void sweep_squares(const Squares& rows, const Table& table,
                   const CompactShape& shape, const Squares& targets,
                   const Engine& engine, std::vector<SweptSum>& sums) {
  Engine stage = engine;
  double done = 0;
  stage.poll = [&](double /*of_square*/) { engine.poll(std::min(done, 1.0)); };
  SquareSweep<Terms> sweep(shape, stage);
  std::vector<Visit> visits;
  std::size_t work = 0;
  for (const Squares::Square& square : rows.all()) {
    const Span<const Squares::Point> points = rows.points(square);
    done +=
        static_cast<double>(points.size()) / static_cast<double>(rows.size());
    list_visits(targets, square.corner, visits);
    if (visits.empty()) continue;
    sweep.sum(square.corner, points, table, visits);
    for (const Visit& visit : visits) {
      sums[visit.row].sum += visit.found.sum;
      sums[visit.row].share += visit.found.share;
    }
    constexpr std::size_t kWorkBetweenPolls = 1 << 14;  // A few milliseconds.
    work += points.size() + visits.size();
    if (work < kWorkBetweenPolls) continue;
    stage.poll(1);
    work = 0;
  }
}

}  // namespace

std::vector<SweptSum> swept_sums(const Cloud& data, const Kernel& kernel,
                                 const Cloud& points, const RowList& wanted,
                                 const Engine& engine) {
  const Squares rows(data, all_rows(data.rows()), stage_at(engine, 0));
  if (rows.size() < data.rows()) throw LimitError("scale");
  const Squares targets(points, wanted, stage_at(engine, 0));
  const CompactShape& shape = CompactShape::of(kernel);
  const std::size_t terms = shape.side().size();
  if (terms > kMostTerms) throw std::logic_error("the kernel is too wavy");
  const auto sweep = terms <= 4    ? sweep_squares<4>
                     : terms <= 8  ? sweep_squares<8>
                     : terms <= 12 ? sweep_squares<12>
                                   : sweep_squares<kMostTerms>;
  std::vector<SweptSum> sums(points.rows());
  sweep(rows, data.table, shape, targets, engine, sums);
  return sums;
}

}  // namespace sandpile
