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

// Where a share of all the rows lies among those caught, if a bracket holds it.
std::optional<Interval> share_of_catch(Interval share, const Catch& caught) {
  const auto size = static_cast<double>(caught.values.size());
  const double rows =
      std::accumulate(caught.gaps.begin(), caught.gaps.end(), size);
  const Interval ranks{std::max(share.lo - kSlack, 0.0) * rows,
                       std::min(share.hi + kSlack, 1.0) * rows};
  double skipped = 0;
  double passed = 0;
  for (std::size_t k = 0; k < caught.inside.size(); ++k) {
    skipped += caught.gaps[k];
    const Interval within{ranks.lo - skipped, ranks.hi - skipped};
    if (within.lo >= passed && within.hi <= passed + caught.inside[k])
      return Interval{within.lo / size, within.hi / size};
    passed += caught.inside[k];
  }
  return std::nullopt;
}

// Adds each gap to a tally of the catch, as a lump. A lump's value is never
// read, so it only has to keep the order.
Tally with_gaps(const Tally& part, const Catch& caught) {
  Tally result;
  if (caught.gaps[0] > 0) result.append(-kInfinity, caught.gaps[0]);
  std::size_t k = 0;
  double passed = 0;  // Rows since the start of bracket k.
  for (std::size_t i = 0; i < part.size(); ++i) {
    result.append(part.values[i], part.weights[i]);
    passed += part.weights[i];
    while (k < caught.inside.size() && passed >= caught.inside[k]) {
      passed -= caught.inside[k++];
      if (caught.gaps[k] > 0)
        result.append(next_above(part.values[i]), caught.gaps[k]);
    }
  }
  return result;
}

// Collects whole brackets, and searches those in the same way. Nothing if they
// are many or wide, or if one missed its share.
std::optional<Tally> in_one_pass(const Rows& rows,
                                 const std::vector<Interval>& shares,
                                 const Engine& engine) {
  if (rows.weighted() || shares.size() > kMostBrackets) return std::nullopt;
  const std::optional<Catch> caught = sift(rows, shares, engine);
  if (!caught || caught->values.empty() ||
      caught->values.size() > rows.values.size() / 2)
    return std::nullopt;
  std::vector<Interval> within;
  for (const Interval share : shares) {
    const std::optional<Interval> found = share_of_catch(share, *caught);
    if (!found) return std::nullopt;
    within.push_back(*found);
  }
  Rows inside{Column(caught->values.data(), caught->values.size())};
  inside.clean = true;
  return with_gaps(tally_around(inside, within, engine), *caught);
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
