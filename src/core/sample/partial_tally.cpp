#include "core/sample/partial_tally.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "core/sample/brackets.h"
#include "core/sample/locator.h"
#include "core/sample/sort.h"

namespace sandpile {
namespace {

// Covers the rounding in a cumulative share.
constexpr double kSlack = 1e-9;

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

// Weighs narrow bins near the shares, then collects those that hold them.
Tally in_two_passes(const Rows& rows, const std::vector<Interval>& shares,
                    const Engine& engine) {
  // The margin is five standard errors of the probe. Should it mislead even so,
  // a wanted bin is larger, and the result is still exact.
  const std::size_t size =
      std::clamp<std::size_t>(rows.values.size() / 256, 1 << 10, 1 << 13);
  const Tally probed = probe(rows, size);
  const double margin = 2.5 / std::sqrt(static_cast<double>(size));
  const Locator locator(
      edges_near(probed, shares, margin, 8 / static_cast<double>(size)),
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
                                    meets_any(share, shares, kSlack));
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

// Collects whole brackets, if they are few and narrow. Nothing if they are not,
// or if one missed its share.
std::optional<Tally> in_one_pass(const Rows& rows,
                                 const std::vector<Interval>& shares,
                                 const Engine& engine) {
  if (rows.weighted() || shares.size() > kMostBrackets ||
      rows.values.size() < (1 << 20)) {
    return std::nullopt;
  }
  // More brackets must each be narrower, to fit in the same memory.
  const Brackets brackets =
      bracket(probe(rows, shares.size() > 3 ? 1 << 16 : 1 << 15), shares);
  if (brackets.ranges.empty() || brackets.share > 0.08) return std::nullopt;
  const std::optional<Catch> caught = sift(rows, brackets, engine);
  if (!caught) return std::nullopt;

  Tally result;
  double counted = 0;
  std::size_t found = 0;
  for (std::size_t k = 0; k < brackets.ranges.size(); ++k) {
    const std::vector<double>& values = caught->inside[k];
    const double below = caught->below[k];
    const auto size = static_cast<double>(values.size());
    std::vector<Interval> within;
    for (const Interval share : shares) {
      const Interval ranks{
          std::max(share.lo - kSlack, 0.0) * caught->rows - below,
          std::min(share.hi + kSlack, 1.0) * caught->rows - below};
      if (ranks.lo >= 0 && ranks.hi <= size)
        within.push_back({ranks.lo / size, ranks.hi / size});
    }
    found += within.size();
    Rows inside{Column(values.data(), values.size())};
    inside.clean = true;
    const Tally part = in_two_passes(inside, within, engine);
    // A lump's value is never read, so it only has to keep the order.
    const double lowest = next_below(brackets.ranges[k].lo);
    if (below > counted) result.append(lowest, below - counted);
    for (std::size_t i = 0; i < part.size(); ++i) {
      result.append(std::max(part.values[i], lowest), part.weights[i]);
    }
    counted = below + size;
  }
  if (found < shares.size()) return std::nullopt;
  if (caught->rows > counted) {
    result.append(next_above(brackets.ranges.back().hi),
                  caught->rows - counted);
  }
  return result;
}

}  // namespace

Tally tally_around(const Rows& rows, const std::vector<Interval>& shares,
                   const Engine& engine) {
  constexpr std::size_t kManyShares = 200;
  if (rows.values.size() <= kSmallSample || shares.size() > kManyShares) {
    return tally(rows, engine);
  }
  std::optional<Tally> quick = in_one_pass(rows, shares, engine);
  return quick ? std::move(*quick) : in_two_passes(rows, shares, engine);
}

}  // namespace sandpile
