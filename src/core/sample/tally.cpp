#include "core/sample/tally.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <utility>

#include "core/sample/locator.h"
#include "core/sample/sort.h"

namespace sandpile {
namespace {

template <class Row>
Tally tally_of_sorted(Span<Row> rows, const Engine& engine) {
  Tally result;
  result.reserve(rows.size());
  for_each_index(engine, rows.size(), [&](std::size_t i) {
    result.append(rows[i].x, rows[i].weight());
  });
  return result;
}

// Deals the rows into bins of similar size, and sorts each within the cache.
// Returns what `use` makes of the sorted rows.
template <class Row, class Use>
auto sort_by_bins(const Rows& rows, const Engine& engine, Use use) {
  Rows unweighted = rows;
  unweighted.weighting = Weighting::none;
  const Tally probed = probe(unweighted, 1 << 14);
  const Locator locator(edges_near(probed, {{0, 1}}, 0, 1.0 / 1024),
                        bulk_of(probed));
  const std::size_t bins = locator.bins();

  // One cursor for each block and bin: first a count, then a position.
  std::vector<std::size_t> cursors(rows.blocks().count() * bins);
  const auto deal = [&](auto place) {
    for_each_block(engine, rows.blocks(), [&](const Block& block) {
      BatchArray<std::int32_t> bin;
      std::size_t* cursor = &cursors[block.index * bins];
      rows.for_each_batch(block, [&](const Batch& batch) {
        locator.locate(batch, engine.simd, bin);
        for (std::size_t i = 0; i < batch.size; ++i) {
          place(cursor[bin[i]]++, batch, i);
        }
      });
    });
  };
  deal([](std::size_t /*at*/, const Batch& /*batch*/, std::size_t /*i*/) {});
  std::vector<std::size_t> starts(bins + 1);
  for (std::size_t bin = 0; bin < bins; ++bin) {
    std::size_t end = starts[bin];
    for (std::size_t at = bin; at < cursors.size(); at += bins) {
      end += std::exchange(cursors[at], end);
    }
    starts[bin + 1] = end;
  }

  // Not a vector, which would spend a pass on zeros.
  // NOLINTNEXTLINE(modernize-avoid-c-arrays)
  const std::unique_ptr<Row[]> storage(new Row[starts.back()]);
  Row* dealt = storage.get();
  deal([&](std::size_t at, const Batch& batch, std::size_t i) {
    dealt[at] = Row::make(batch.x[i], batch.weight(i));
  });
  for_each_block(engine, Blocks{bins, 1}, [&](const Block& bin) {
    const std::size_t start = starts[bin.index];
    sort_rows(Span<Row>(dealt + start, starts[bin.index + 1] - start));
  });
  return use(Span<Row>(dealt, starts.back()));
}

}  // namespace

double Tally::total() const {
  return std::accumulate(weights.begin(), weights.end(), 0.0);
}

Rows Tally::as_rows(Weighting weighting) const {
  Rows rows{Column(values.data(), size())};
  if (weighting != Weighting::none) {
    rows.weights = Column(weights.data(), size());
  }
  rows.weighting = weighting;
  rows.clean = true;
  return rows;
}

Tally tally(const Rows& rows, const Engine& engine) {
  if (rows.values.size() <= kSmallSample) return probe(rows, kSmallSample);
  const auto count = [&](auto sorted) {
    return tally_of_sorted(sorted, engine);
  };
  return rows.weighted() ? sort_by_bins<WeightedRow>(rows, engine, count)
                         : sort_by_bins<PlainRow>(rows, engine, count);
}

void for_each_sorted(const Rows& rows, const Engine& engine,
                     const std::function<void(double, double)>& visit) {
  sort_by_bins<WeightedRow>(rows, engine, [&](Span<WeightedRow> sorted) {
    for_each_index(engine, sorted.size(),
                   [&](std::size_t i) { visit(sorted[i].x, sorted[i].w); });
  });
}

Tally probe(const Rows& rows, std::size_t count) {
  const std::size_t size = rows.values.size();
  count = std::min(count, size);
  std::vector<WeightedRow> picked;
  picked.reserve(count);
  // One row from each stretch, at a place that no period in the data follows.
  const double stretch = static_cast<double>(size) / static_cast<double>(count);
  const auto row_in = [&](std::uint64_t k) {
    const auto place =
        static_cast<double>((k * k * 0x9E3779B97F4A7C15ULL) >> 44) * 0x1p-20;
    const double row = static_cast<double>(k) * stretch + place * (stretch - 1);
    return std::min(static_cast<std::size_t>(row), size - 1);
  };
  for (std::size_t k = 0; k < count; ++k) {
    rows.values.prefetch(row_in(k + 32));
    const std::size_t i = row_in(k);
    const double x = rows.values[i];
    const double w = rows.weight_at(i);
    if (std::isfinite(x) && w > 0) picked.push_back({x, w});
  }
  sort_rows(Span<WeightedRow>(picked));
  return tally_of_sorted(Span<WeightedRow>(picked), Engine{});
}

Interval bulk_of(const Tally& probed) {
  if (probed.size() == 0) return {0, 0};
  const std::size_t trim = probed.size() / 200;
  return {probed.values[trim], probed.values[probed.size() - 1 - trim]};
}

std::vector<double> edges_near(const Tally& probed,
                               const std::vector<Interval>& shares,
                               double margin, double gap) {
  std::vector<double> edges;
  const double total = probed.total();
  double below = 0;
  double last_edge = -kInfinity;
  for (std::size_t i = 0; i < probed.size(); ++i) {
    const Interval share{below, below + probed.weights[i] / total};
    const bool heavy = share.width() >= gap;
    if ((heavy || below - last_edge >= gap) &&
        meets_any(share, shares, margin)) {
      edges.push_back(probed.values[i]);
      if (heavy) edges.push_back(next_above(probed.values[i]));
      last_edge = below;
    }
    below = share.hi;
  }
  sort_unique(edges);
  return edges;
}

}  // namespace sandpile
