#include "core/sample/sample.h"

#include <algorithm>
#include <cmath>

#include "core/base/power_sums.h"
#include "core/sample/onlooker.h"

namespace sandpile {
namespace {

// Power sums about a centre near the mean, so that a large offset in the data
// cancels nothing.
struct CentredSums {
  double centre = 0;
  PowerSums<4> sums;

  void merge(const CentredSums& other) {
    if (other.sums.weight() == 0) return;
    const double share =
        other.sums.weight() / (sums.weight() + other.sums.weight());
    const double joint = centre + share * (other.centre - centre);
    sums = sums.moved(1, centre - joint);
    sums += other.sums.moved(1, other.centre - joint);
    centre = joint;
  }
};

struct BatchSums {
  Interval range;
  CentredSums centred;
};

struct Partial {
  Sample sample;
  CentredSums centred = {};

  void add(const BatchSums& sums) {
    sample.range.widen(sums.range);
    centred.merge(sums.centred);
  }

  void merge(const Partial& other) {
    sample.finite += other.sample.finite;
    sample.minus_infinity += other.sample.minus_infinity;
    sample.plus_infinity += other.sample.plus_infinity;
    sample.missing += other.sample.missing;
    sample.whole_weights = sample.whole_weights && other.sample.whole_weights;
    sample.range.widen(other.sample.range);
    sample.weight_range.widen(other.sample.weight_range);
    centred.merge(other.centred);
  }
};

// Values are multiplied by `scale`. The sums are not finite if any of them is
// not. A batch with no weights must be full.
template <bool weighted>
BatchSums sum_batch(const Batch& batch, double scale, Simd simd) {
  BatchSums result{{kInfinity, -kInfinity}, {}};
  dispatch(simd, [batch, scale, &result](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    using Doubles = typename L::Doubles;
    Doubles x;
    Doubles w = Doubles{} + 1.0;
    Doubles weights{};
    Doubles total{};
    // Where rows weigh the same, the mean of a few is near enough that of all.
    constexpr std::size_t kFew = 32;
    for (std::size_t i = 0; i < (weighted ? batch.size : kFew); i += L::count) {
      L::load(x, batch.x + i);
      if (weighted) L::load(w, batch.w + i);
      weights += w;
      total += w * (x * scale);
    }
    const double centre = L::sum(total) / L::sum(weights);

    Doubles lo = Doubles{} + kInfinity;
    Doubles hi = -lo;
    Doubles first{};
    Doubles second{};
    Doubles third{};
    for (std::size_t line = 0; line < batch.size; line += kMaxLanes) {
      __builtin_prefetch(batch.upcoming + line);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kMaxLanes; k += L::count) {
        L::load(x, batch.x + line + k);
        if (weighted) L::load(w, batch.w + line + k);
        lo = x < lo ? x : lo;
        hi = x > hi ? x : hi;
        const Doubles offset = x * scale - centre;
        const Doubles term = w * offset;
        first += term;
        second += term * offset;
        third += term * offset * offset;
      }
    }
    for (std::size_t lane = 0; lane < L::count; ++lane)
      result.range.widen({lo[lane], hi[lane]});
    const double weight = weighted ? L::sum(weights) : kBatchSize;
    result.centred = {centre,
                      {{weight, L::sum(first), L::sum(second), L::sum(third)}}};
  });
  return result;
}

struct BatchWeights {
  Mass mass;
  Interval range = {kInfinity, -kInfinity};
  bool whole = true;
};

// The batch must be full. The mass is not finite if any weight is not.
BatchWeights weigh_batch(const Batch& batch, Simd simd) {
  BatchWeights result;
  dispatch(simd, [batch, &result](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    using Doubles = typename L::Doubles;
    // From here up, every double is whole; adding it rounds a smaller one.
    const Doubles all_whole = Doubles{} + 0x1p52;
    Doubles lo = Doubles{} + kInfinity;
    Doubles hi = -lo;
    Doubles total{};
    Doubles squared{};
    Doubles paired{};
    Doubles fraction{};
    for (std::size_t i = 0; i < kBatchSize; i += L::count) {
      Doubles w;
      L::load(w, batch.w + i);
      lo = w < lo ? w : lo;
      hi = w > hi ? w : hi;
      paired += total * w;
      total += w;
      squared += w * w;
      w = w < all_whole ? w : all_whole;
      fraction = (w + all_whole) - all_whole != w ? w : fraction;
    }
    constexpr std::size_t kRowsPerLane = kBatchSize / L::count;
    for (std::size_t lane = 0; lane < L::count; ++lane) {
      result.mass += {kRowsPerLane, total[lane], squared[lane], paired[lane]};
      result.range.widen({lo[lane], hi[lane]});
    }
    result.whole = L::sum(fraction) == 0;
  });
  return result;
}

// Counts each row under its kind, and gathers the finite ones.
Batch classify(const Rows& rows, std::size_t begin, std::size_t count,
               BatchBuffer& buffer, Sample& found) {
  const double* x = rows.values.read(begin, count, buffer.x.data());
  const double* w = rows.weights
                        ? rows.weights->read(begin, count, buffer.w.data())
                        : nullptr;
  Mass finite;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double value = x[i];
    const double given = w != nullptr ? w[i] : 1;
    if (given == 0) continue;
    if (std::isnan(given)) {
      found.missing += 1;
      continue;
    }
    found.weight_range.widen({given, given});
    if (rows.weighting == Weighting::frequency && given != std::floor(given)) {
      found.whole_weights = false;
    }
    const double weight = rows.weighted() ? rows.weight_of(value, given) : 1;
    if (std::isnan(value)) {
      found.missing += rows.weighting == Weighting::frequency ? given : 1;
    } else if (std::isinf(value)) {
      (value < 0 ? found.minus_infinity : found.plus_infinity).add(weight);
    } else if (weight > 0) {
      finite.add(weight);
      buffer.x[kept] = value;
      buffer.w[kept++] = weight;
    }
  }
  found.finite += finite;
  return buffer.padded(kept, true);
}

// Adds a full batch, unless some row of it is not finite or has no weight.
bool scan_if_clean(const Batch& batch, double scale, Simd simd,
                   Partial& found) {
  const bool weighted = batch.w != nullptr;
  const BatchWeights weights =
      weighted ? weigh_batch(batch, simd)
               : BatchWeights{{kBatchSize, kBatchSize, kBatchSize,
                               0.5 * kBatchSize * (kBatchSize - 1)}};
  if (!(weights.range.lo > 0 && std::isfinite(weights.mass.weight)))
    return false;
  const BatchSums sums = weighted ? sum_batch<true>(batch, scale, simd)
                                  : sum_batch<false>(batch, scale, simd);
  if (!std::isfinite(sums.centred.sums[1])) return false;
  found.sample.finite += weights.mass;
  found.sample.weight_range.widen(weights.range);
  if (found.sample.rows.weighting == Weighting::frequency && !weights.whole)
    found.sample.whole_weights = false;
  found.add(sums);
  return true;
}

void scan_block(const Rows& rows, const Block& block, double scale, Simd simd,
                const Onlooker& onlooker, Partial& found) {
  Rows hopeful = rows;
  hopeful.clean = true;
  const bool as_given = rows.weights.has_value() == rows.weighted() &&
                        rows.thinning.empty() && rows.weight_scale == 1;
  BatchBuffer buffer;
  for (std::size_t i = block.begin; i < block.end; i += kBatchSize) {
    const std::size_t count = std::min(kBatchSize, block.end - i);
    const bool full = as_given && count == kBatchSize;
    Batch batch = full ? hopeful.read(i, count, buffer) : Batch{};
    if (!full || !scan_if_clean(batch, scale, simd, found)) {
      batch = classify(rows, i, count, buffer, found.sample);
      if (batch.size == 0) continue;
      found.add(sum_batch<true>(batch, scale, simd));
    }
    if (!onlooker) continue;
    // The next batch has been fetched, so the onlooker fetches the one after.
    if (batch.upcoming != batch.x && i + 3 * kBatchSize <= block.end)
      batch.upcoming += kBatchSize;
    onlooker(block, batch);
  }
}

Sample scan_scaled(const Rows& rows, double scale, const Engine& engine,
                   const Onlooker& onlooker) {
  const auto empty = [&] { return Partial{Sample{rows}}; };
  Partial all = empty();
  reduce_blocks(
      engine, rows.blocks(), empty,
      [&](Partial& part, const Block& block) {
        scan_block(rows, block, scale, engine.simd, onlooker, part);
      },
      [&](Partial& part) {
        all.merge(part);
        part = empty();
      });

  Sample& sample = all.sample;
  sample.rows.clean =
      sample.finite.rows == static_cast<double>(rows.values.size());
  if (sample.finite.rows == 0) return sample;

  const double weight = all.centred.sums.weight();
  const double residual = all.centred.sums[1] / weight;
  const PowerSums<4> central = all.centred.sums.moved(1, -residual);
  const bool constant = sample.range.lo == sample.range.hi;
  const double m2 = constant ? 0 : std::max(central[2] / weight, 0.0);
  sample.mean =
      constant ? sample.range.lo : (all.centred.centre + residual) / scale;
  if (sample.size() > 1)
    sample.sd =
        std::sqrt(m2 * sample.finite.bessel_factor(rows.weighting)) / scale;
  if (m2 > 0) sample.skewness = central[3] / weight / m2 / std::sqrt(m2);
  return sample;
}

// A power of two that brings an extreme magnitude near 1; otherwise 1.
double taming_scale(double magnitude) {
  const bool extreme = magnitude > 1e50 || magnitude < 1e-50;
  if (!extreme || !(magnitude > 0) || std::isinf(magnitude)) return 1;
  return std::ldexp(1.0, std::clamp(-std::ilogb(magnitude), -1020, 1020));
}

}  // namespace

Sample scan(const Rows& rows, const Engine& engine) {
  return scan(rows, engine, nullptr);
}

Sample scan(const Rows& rows, const Engine& engine, const Onlooker& onlooker) {
  Sample first = scan_scaled(rows, 1, engine, onlooker);
  Rows adjusted = rows;
  if (rows.weighting == Weighting::sampling && rows.thinning.empty()) {
    if (first.weight_range.lo == first.weight_range.hi) {
      adjusted.weighting = Weighting::none;
    } else {
      adjusted.weight_scale = taming_scale(first.weight_range.hi);
    }
  }
  const double scale = taming_scale(std::max(-first.range.lo, first.range.hi));
  if (scale == 1 && adjusted.weighting == rows.weighting &&
      adjusted.weight_scale == rows.weight_scale) {
    return first;
  }
  return scan_scaled(adjusted, scale, engine, nullptr);
}

}  // namespace sandpile
