#include "core/cells/pieces.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/solve.h"
#include "core/cells/accumulate.h"
#include "core/cells/cells.h"
#include "core/cells/even_cuts.h"
#include "core/sample/locator.h"

namespace sandpile {
namespace {

// Rounded data may lie on the cuts throughout. After this many such batches in
// a row, the rest of a block goes straight to the search.
constexpr int kMostDoubts = 2;

// The values within `reach` h of t, as [lo, hi). Found with the formula's own
// arithmetic, so that a point exactly at the edge of a kernel falls on the side
// where the formula puts it.
Interval reached_from(double t, double reach, double h) {
  return {find_switch([&](double x) { return (t - x) / h < reach; },
                      {next_below(t - 2 * reach * h), t})
              .hi,
          find_switch([&](double x) { return (x - t) / h >= reach; },
                      {t, next_above(t + 2 * reach * h)})
              .hi};
}

// Cuts that leave no piece wider than `width` within the increasing `reached`.
std::vector<double> edges_within(const std::vector<Interval>& reached,
                                 double width) {
  std::vector<double> edges;
  double covered = -kInfinity;
  for (const auto& [start, end] : reached) {
    double edge = cell_edge(std::max(start, covered), width, 1 / width);
    while (edge < end) {
      edges.push_back(edge);
      edge = std::max(edge + width, next_above(edge));
    }
    covered = end;
  }
  return edges;
}

struct Cutting {
  std::vector<double> cuts;
  std::optional<EvenCuts> even;  // If the cuts repeat.
};

Cutting cutting_for(Span<const double> targets, const Profile::Extent& extent,
                    double h, Interval range, bool isolate) {
  std::vector<double> sorted(targets.begin(), targets.end());
  sort_unique(sorted);
  std::vector<Interval> reached;
  std::vector<double> kinks;
  for (const double t : sorted) {
    reached.push_back(reached_from(t, extent.reach, h));
    kinks.insert(kinks.end(), {reached.back().lo, t, reached.back().hi});
    if (isolate) kinks.push_back(next_above(t));
  }
  const auto with_kinks = [&](std::vector<double> cuts) {
    cuts.insert(cuts.end(), kinks.begin(), kinks.end());
    sort_unique(cuts);
    return cuts;
  };
  const double widest = extent.piece * h;
  const auto even = EvenCuts::around(sorted, extent.reach * h, widest);
  // In units of a far narrower sample, the powers of a step would overflow.
  if (even && even->step() < range.width()) {
    std::vector<double> cuts = with_kinks(even->nodes());
    if (even->matches(cuts)) return {std::move(cuts), even};
  }
  return {with_kinks(edges_within(reached, power_of_two_below(widest))), {}};
}

// A piece's moments are those of (x - middle) * inverse_radius.
struct PieceFrame {
  double middle;
  double inverse_radius;
};

// The moments of each piece between the cuts. Those of rows that arithmetic
// placed are kept apart until the end, because their frames differ.
std::vector<Moments> fill_pieces(const Rows& rows, const Cutting& cutting,
                                 const std::vector<PieceFrame>& frames,
                                 const Engine& engine) {
  const Locator locator(cutting.cuts, bulk_of(probe(rows, 1024)));
  const std::optional<EvenCuts>& even = cutting.even;
  const std::size_t count = frames.size();
  std::vector<Moments> total(count + (even ? even->pieces() : 0));
  const auto add_block = [&](std::vector<Moments>& part, const Block& block) {
    Placement placement{};
    int doubts = 0;
    rows.for_each_batch(block, [&](const Batch& batch) {
      if (even && doubts++ < kMostDoubts &&
          even->place(batch, engine.simd, placement)) {
        doubts = 0;
        return accumulate(batch, placement, engine.simd, &part[count]);
      }
      locator.locate(batch, engine.simd, placement.cell);
      for (std::size_t i = 0; i < batch.size; ++i) {
        const PieceFrame frame = frames[placement.cell[i]];
        placement.offset[i] =
            (batch.x[i] - frame.middle) * frame.inverse_radius;
      }
      accumulate(batch, placement, engine.simd, part.data());
    });
  };
  reduce_blocks(
      engine, rows.blocks(), [&] { return std::vector<Moments>(total.size()); },
      add_block,
      [&](std::vector<Moments>& part) {
        for (std::size_t i = 0; i < part.size(); ++i)
          total[i] += std::exchange(part[i], Moments{});
      });
  for (std::size_t piece = 0; even && piece < even->pieces(); ++piece) {
    const Moments& moments = total[count + piece];
    if (moments.weight() == 0) continue;
    const std::size_t i = even->cuts_below(piece, cutting.cuts);
    total[i] += even->recentred(piece, moments, frames[i].middle,
                                frames[i].inverse_radius);
  }
  total.resize(count);
  return total;
}

}  // namespace

Runs cut_into_pieces(const Sample& sample, Span<const double> targets,
                     const Profile::Extent& extent, double h,
                     const Engine& engine, bool isolate) {
  const Cutting cutting =
      cutting_for(targets, extent, h, sample.range, isolate);
  const std::vector<double>& cuts = cutting.cuts;
  std::vector<Interval> ranges(cuts.size() + 1, sample.range);
  std::vector<PieceFrame> frames(ranges.size());
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    if (i > 0) ranges[i].lo = std::max(ranges[i].lo, cuts[i - 1]);
    if (i < cuts.size()) {
      ranges[i].hi = std::min(ranges[i].hi, next_below(cuts[i]));
    }
    const double inverse = 1 / radius_of(ranges[i]);
    frames[i] = {ranges[i].middle(), std::isfinite(inverse) ? inverse : 0};
  }

  const std::vector<Moments> moments =
      fill_pieces(sample.rows, cutting, frames, engine);
  Runs occupied;
  for (std::size_t i = 0; i < moments.size(); ++i) {
    if (moments[i].weight() == 0) continue;
    occupied.ranges.push_back(ranges[i]);
    occupied.moments.push_back(moments[i]);
  }
  return occupied;
}

}  // namespace sandpile
