#include "core/sample/tally.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "core/sample/pages.h"
#include "core/sample/radix_sort.h"
#include "core/sample/sorted_runs.h"

namespace sandpile {
namespace {

template <class Row>
void append_sorted(Span<const Row> rows, Tally& to) {
  for (const Row& row : rows) to.append(row.x, row.weight());
}

template <class Row>
Tally tally_of_runs(const Rows& rows, const Engine& engine) {
  Tally result;
  // Only the pages that are written to take up memory.
  result.reserve(rows.values.size());
  for (std::vector<double>* column : {&result.values, &result.weights})
    prefer_large_pages(column->data(), column->capacity() * sizeof(double));
  for_each_sorted_run<Row>(
      rows, engine, [&](Span<const Row> run) { append_sorted(run, result); });
  return result;
}

// Reads `count` rows, one from each stretch, at a place that no period in the
// data follows.
template <class Row>
Tally tally_of_picks(const Rows& rows, std::size_t count) {
  const std::size_t size = rows.values.size();
  const double stretch = static_cast<double>(size) / static_cast<double>(count);
  const auto row_in = [&](std::uint64_t k) {
    const auto place =
        static_cast<double>((k * k * 0x9E3779B97F4A7C15ULL) >> 44) * 0x1p-20;
    const double row = static_cast<double>(k) * stretch + place * (stretch - 1);
    return std::min(static_cast<std::size_t>(row), size - 1);
  };
  const bool all_ones = !rows.weights && !rows.weighted();
  std::vector<Row> picked;
  picked.reserve(count);
  std::array<std::size_t, 32> upcoming{};
  for (std::size_t k = 0; k < upcoming.size(); ++k) upcoming[k] = row_in(k);
  for (std::size_t k = 0; k < count; ++k) {
    std::size_t& later = upcoming[k % upcoming.size()];
    const std::size_t i = std::exchange(later, row_in(k + upcoming.size()));
    rows.values.prefetch(later);
    const double x = rows.values[i];
    const double w = all_ones ? 1 : rows.weight_at(i);
    if (std::isfinite(x) && w > 0) picked.push_back(Row::make(x, w));
  }
  RadixSorter<Row>().sort(picked);
  Tally result;
  result.reserve(picked.size());
  append_sorted<Row>(picked, result);
  return result;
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
  return rows.weighted() ? tally_of_runs<WeightedRow>(rows, engine)
                         : tally_of_runs<PlainRow>(rows, engine);
}

void for_each_sorted(const Rows& rows, const Engine& engine,
                     const std::function<void(double, double)>& visit) {
  for_each_sorted_run<WeightedRow>(rows, engine,
                                   [&](Span<const WeightedRow> run) {
                                     for (const WeightedRow& row : run)
                                       visit(row.x, row.w);
                                   });
}

Tally probe(const Rows& rows, std::size_t count) {
  count = std::min(count, rows.values.size());
  if (count == 0) return {};
  return rows.weighted() ? tally_of_picks<WeightedRow>(rows, count)
                         : tally_of_picks<PlainRow>(rows, count);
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
