#include "core/spline/digest_rows.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "core/sample/locator.h"
#include "core/sample/tally.h"
#include "core/spline/digest.h"

namespace sandpile {
namespace {

constexpr std::size_t kProbeSize = 1 << 13;

// The rows in this share at each end are kept: there the runs must be shorter
// than a probe can foresee.
constexpr double kKeptTail = 0.003;

// Runs that prove too coarse are kept row by row, if they hold no more than
// this share of the rows, and otherwise cut again.
constexpr double kMostKept = 1.0 / 128;

// Each pass narrows what is left many times over, so only rows that change
// while they are read could take this many.
constexpr int kMostPasses = 1000;

constexpr Lump kEmptyBin{{kInfinity, -kInfinity}, 0, 0};

// How a pass treats the rows.
struct Plan {
  std::vector<double> edges;
  std::vector<Interval> kept;  // Rows in the bins that lie within these.
  Interval bulk;
};

Plan first_plan(const Digest& digest, const Rows& rows) {
  const Tally probed = probe(rows, kProbeSize);
  const double maybe_heavy = Digest::kShare / 2 * probed.total();
  std::vector<double> heavy;
  std::vector<Lump> light;
  for (std::size_t i = 0; i < probed.size(); ++i) {
    const double x = probed.values[i];
    if (probed.weights[i] >= maybe_heavy) {
      heavy.insert(heavy.end(), {x, next_above(x)});
    } else {
      light.push_back({{x, x}, 1, probed.weights[i]});
    }
  }
  if (light.empty()) return {heavy, {kWholeLine}, bulk_of(probed)};

  const auto tail =
      static_cast<std::size_t>(kKeptTail * static_cast<double>(light.size()));
  const Interval inner{light[tail].span.lo, light.rbegin()[tail].span.lo};
  Plan plan{
      heavy, {{-kInfinity, inner.lo}, {inner.hi, kInfinity}}, bulk_of(probed)};
  plan.edges.insert(plan.edges.end(), {inner.lo, inner.hi});
  for (const double edge : digest.edges_for(light)) {
    if (edge > inner.lo && edge < inner.hi) plan.edges.push_back(edge);
  }
  return plan;
}

// Whether each bin's rows are kept. Those of a single value never need be.
std::vector<char> kept_bins(const Plan& plan) {
  const std::vector<double>& edges = plan.edges;
  std::vector<char> kept(edges.size() + 1);
  const auto bin_of = [&](double x) {
    return std::upper_bound(edges.begin(), edges.end(), x) - edges.begin();
  };
  for (const Interval range : plan.kept) {
    std::fill(kept.begin() + bin_of(range.lo),
              kept.begin() + bin_of(next_below(range.hi)) + 1, 1);
  }
  for (std::size_t bin = 1; bin < edges.size(); ++bin) {
    if (kept[bin] != 0 && edges[bin] == next_above(edges[bin - 1]))
      kept[bin] = 0;
  }
  return kept;
}

// What a pass, or a block of it, has gathered.
struct Haul {
  std::vector<Lump> bins;
  Tally kept = {};  // In no order.

  template <bool weighted>
  void add(const Batch& batch, const BatchArray<std::int32_t>& places,
           const char* is_kept) {
    Lump* const lumps = bins.data();
    for (std::size_t i = 0; i < batch.size; ++i) {
      const double x = batch.x[i];
      if (is_kept[places[i]] != 0) {
        kept.values.push_back(x);
        if (weighted) kept.weights.push_back(batch.w[i]);
        continue;
      }
      Lump& bin = lumps[places[i]];
      bin.span.widen({x, x});
      bin.count += 1;
      if (weighted) bin.mass += batch.w[i];
    }
  }

  void drain_into(Haul& all) {
    for (std::size_t i = 0; i < bins.size(); ++i) {
      const Lump bin = std::exchange(bins[i], kEmptyBin);
      all.bins[i].span.widen(bin.span);
      all.bins[i].count += bin.count;
      all.bins[i].mass += bin.mass;
    }
    const auto move = [](std::vector<double>& from, std::vector<double>& to) {
      to.insert(to.end(), from.begin(), from.end());
      from.clear();
    };
    move(kept.values, all.kept.values);
    move(kept.weights, all.kept.weights);
  }
};

// One pass: a lump for each occupied bin, or for each value in a kept one.
std::vector<Lump> gather(const Rows& rows, const Plan& plan,
                         const Engine& engine) {
  const Locator locator(plan.edges, plan.bulk);
  const std::vector<char> is_kept = kept_bins(plan);
  const auto empty = [&] {
    return Haul{std::vector<Lump>(locator.bins(), kEmptyBin)};
  };
  Haul all = empty();
  reduce_blocks(
      engine, rows.blocks(), empty,
      [&](Haul& part, const Block& block) {
        BatchArray<std::int32_t> places;
        rows.for_each_batch(block, [&](const Batch& batch) {
          locator.locate(batch, engine.simd, places);
          if (batch.w != nullptr) {
            part.add<true>(batch, places, is_kept.data());
          } else {
            part.add<false>(batch, places, is_kept.data());
          }
        });
      },
      [&](Haul& part) { part.drain_into(all); });

  std::vector<Lump> occupied;
  for (Lump bin : all.bins) {
    if (!rows.weighted()) bin.mass = bin.count;
    if (rows.weighting == Weighting::frequency) bin.count = bin.mass;
    if (bin.count > 0) occupied.push_back(bin);
  }
  const std::vector<Lump> values =
      lumps_of(all.kept.as_rows(rows.weighting), engine);
  std::vector<Lump> parts;
  parts.reserve(occupied.size() + values.size());
  std::merge(occupied.begin(), occupied.end(), values.begin(), values.end(),
             std::back_inserter(parts), [](const Lump& a, const Lump& b) {
               return a.span.lo < b.span.lo;
             });
  return parts;
}

void refine(Plan& plan, const Digest& digest, const std::vector<Lump>& runs,
            double total_count) {
  // Shared among the runs, as a first pass's edges are among all the rows.
  constexpr double kNewEdges = 4 / Digest::kShare;
  double count = 0;
  for (const Lump& run : runs) count += run.count;
  for (const Lump& run : runs) {
    if (count <= kMostKept * total_count) {
      plan.kept.push_back({run.span.lo, next_above(run.span.hi)});
    } else {
      const int levels = std::ilogb(kNewEdges * run.count / count + 4) + 1;
      digest.add_edges_within(run.span, levels, plan.edges);
    }
  }
}

}  // namespace

std::vector<Lump> digest_rows(const Sample& sample, const Engine& engine) {
  const Rows& rows = sample.rows;
  const double count = rows.weighting == Weighting::frequency
                           ? sample.finite.weight
                           : sample.finite.rows;
  if (count <= kSmallSample) return lumps_of(rows, engine);
  const Digest digest(sample.range, sample.mean < sample.range.middle());
  if (sample.finite.rows <= kSmallSample)
    return digest.of(lumps_of(rows, engine)).lumps;

  Plan plan = first_plan(digest, rows);
  for (int pass = 0; pass < kMostPasses; ++pass) {
    sort_unique(plan.edges);
    Digest::Result result = digest.of(gather(rows, plan, engine));
    if (result.too_coarse.empty()) return std::move(result.lumps);
    refine(plan, digest, result.too_coarse, count);
  }
  throw std::runtime_error("the data changed while they were read");
}

}  // namespace sandpile
