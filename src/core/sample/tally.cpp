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

constexpr std::size_t kProbeSize = 1 << 13;
constexpr std::size_t kSmallSample = 1 << 16;

template <class Row>
Tally tally_of_sorted(Span<Row> rows) {
  Tally result;
  result.values.reserve(rows.size());
  result.weights.reserve(rows.size());
  for (const Row& row : rows) result.append(row.x, row.weight());
  return result;
}

// Edges at a probe's values, about `gap` of its weight apart, wherever
// `wanted(share)` holds. A heavily repeated value gets a bin to itself.
template <class Wanted>
std::vector<double> edges_from(const Tally& probed, double gap, Wanted wanted) {
  std::vector<double> edges;
  const double total = probed.total();
  double below = 0;
  double last_edge = -kInfinity;
  for (std::size_t i = 0; i < probed.size(); ++i) {
    const Interval share{below, below + probed.weights[i] / total};
    const bool heavy = share.width() >= gap;
    if ((heavy || below - last_edge >= gap) && wanted(share)) {
      edges.push_back(probed.values[i]);
      if (heavy) edges.push_back(next_above(probed.values[i]));
      last_edge = below;
    }
    below = share.hi;
  }
  sort_unique(edges);
  return edges;
}

// Deals the rows into bins of similar size, and sorts each within the cache.
template <class Row>
Tally tally_by_bins(const Rows& rows, const Engine& engine) {
  Rows unweighted = rows;
  unweighted.weighting = Weighting::none;
  const Tally probed = probe(unweighted, 2 * kProbeSize);
  const Locator locator(
      edges_from(probed, 1.0 / 1024, [](Interval /*share*/) { return true; }),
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
  const std::unique_ptr<Row[]> dealt(new Row[starts.back()]);
  deal([&](std::size_t at, const Batch& batch, std::size_t i) {
    dealt[at] = Row::make(batch.x[i], batch.weight(i));
  });
  for_each_block(engine, Blocks{bins, 1}, [&](const Block& bin) {
    const std::size_t start = starts[bin.index];
    sort_rows(Span<Row>(dealt.get() + start, starts[bin.index + 1] - start));
  });
  return tally_of_sorted(Span<Row>(dealt.get(), starts.back()));
}

// The tally of the rows in the wanted bins.
Tally tally_bins(const Rows& rows, const Locator& locator,
                 const std::vector<char>& wanted, const Engine& engine) {
  Tally unsorted;
  const bool weighted = rows.weighted();
  reduce_blocks(
      engine, rows.blocks(), [] { return std::vector<WeightedRow>(); },
      [&](std::vector<WeightedRow>& part, const Block& block) {
        BatchArray<std::int32_t> bins;
        rows.for_each_batch(block, [&](const Batch& batch) {
          locator.locate(batch, engine.simd, bins);
          const char* is_wanted = wanted.data();
          for (std::size_t i = 0; i < batch.size; ++i) {
            if (is_wanted[bins[i]] != 0) {
              part.push_back({batch.x[i], batch.weight(i)});
            }
          }
        });
      },
      [&](std::vector<WeightedRow>& part) {
        for (const WeightedRow& row : part) {
          unsorted.values.push_back(row.x);
          if (weighted) unsorted.weights.push_back(row.w);
        }
        part.clear();
      });
  return tally(
      unsorted.as_rows(weighted ? Weighting::frequency : Weighting::none),
      engine);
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
  return rows.weighted() ? tally_by_bins<WeightedRow>(rows, engine)
                         : tally_by_bins<PlainRow>(rows, engine);
}

Tally probe(const Rows& rows, std::size_t count) {
  const std::size_t size = rows.values.size();
  count = std::min(count, size);
  std::vector<WeightedRow> picked;
  picked.reserve(count);
  for (std::size_t k = 0; k < count; ++k) {
    // One row from each stretch, at a place that no period in the data follows.
    const std::size_t begin = k * size / count;
    const std::size_t length = (k + 1) * size / count - begin;
    const std::uint64_t scrambled = (k * k * 0x9E3779B97F4A7C15ULL) >> 24;
    const std::size_t i = begin + scrambled % length;
    const double x = rows.values[i];
    const double w = rows.weight_of(x, rows.weights ? (*rows.weights)[i] : 1);
    if (std::isfinite(x) && w > 0) picked.push_back({x, w});
  }
  sort_rows(Span<WeightedRow>(picked));
  return tally_of_sorted(Span<WeightedRow>(picked));
}

Interval bulk_of(const Tally& probed) {
  if (probed.size() == 0) return {0, 0};
  const std::size_t trim = probed.size() / 200;
  return {probed.values[trim], probed.values[probed.size() - 1 - trim]};
}

Tally tally_around(const Rows& rows, const std::vector<Interval>& shares,
                   const Engine& engine) {
  constexpr std::size_t kManyShares = 200;
  if (rows.values.size() <= kSmallSample || shares.size() > kManyShares) {
    return tally(rows, engine);
  }
  const auto near_a_share = [&](Interval range, double margin) {
    return std::any_of(shares.begin(), shares.end(), [&](Interval share) {
      return share.lo - margin <= range.hi && range.lo <= share.hi + margin;
    });
  };

  // The margin is five standard errors of the probe. Should it mislead even so,
  // a wanted bin is larger, and the result is still exact.
  const Tally probed = probe(rows, kProbeSize);
  const double margin = 2.5 / std::sqrt(kProbeSize);
  const Locator locator(
      edges_from(probed, 1.0 / 1024,
                 [&](Interval share) { return near_a_share(share, margin); }),
      bulk_of(probed));
  const std::vector<double>& edges = locator.edges();
  const std::vector<double> weights = weigh_bins(rows, locator, engine);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);

  std::vector<char> wanted(weights.size());
  double below = 0;
  for (std::size_t bin = 0; bin < weights.size(); ++bin) {
    const bool one_value = bin > 0 && bin < edges.size() &&
                           edges[bin] == next_above(edges[bin - 1]);
    const Interval share{below / total, (below + weights[bin]) / total};
    wanted[bin] = static_cast<char>(!one_value && weights[bin] > 0 &&
                                    near_a_share(share, 1e-9));
    below += weights[bin];
  }
  const bool any = std::find(wanted.begin(), wanted.end(), 1) != wanted.end();
  const Tally exact = any ? tally_bins(rows, locator, wanted, engine) : Tally{};

  Tally result;
  std::size_t next = 0;
  for (std::size_t bin = 0; bin < weights.size(); ++bin) {
    if (wanted[bin] == 0 && weights[bin] > 0) {
      result.append(bin > 0 ? edges[bin - 1] : -kInfinity, weights[bin]);
    }
    const double end = bin < edges.size() ? edges[bin] : kInfinity;
    for (; next < exact.size() && exact.values[next] < end; ++next) {
      result.append(exact.values[next], exact.weights[next]);
    }
  }
  return result;
}

}  // namespace sandpile
