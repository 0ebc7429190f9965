#include "core/kde/direct_sum.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

namespace sandpile {
namespace {

// Enough for the Epanechnikov kernel.
constexpr std::size_t kFewTerms = 3;

// About the edge of the support, where nothing cancels: in powers of |u| - 1.
Expansion edge_series(const Kernel& kernel) {
  return kernel.density->expand(1, 1, 0);
}

bool has_few_terms(const Expansion& series) {
  return std::all_of(series.coefficients.begin() + kFewTerms,
                     series.coefficients.end(),
                     [](double term) { return term == 0; });
}

// The sum over the first `count` rows, a multiple of kMaxLanes.
template <class L, std::size_t Terms>
SANDPILE_VECTOR_FUNCTION double sum_series(const Batch& batch,
                                           std::size_t count,
                                           const Expansion& series, double h,
                                           double t) {
  using Doubles = typename L::Doubles;
  using Bits = typename VectorOf<std::uint64_t, L::count>::Aligned;
  constexpr std::uint64_t kAllButSign = ~std::uint64_t{0} >> 1;
  const double per_h = 1 / h;
  std::array<Doubles, kMaxLanes / L::count> sums{};
  for (std::size_t start = 0; start < count; start += kMaxLanes) {
    __builtin_prefetch(batch.upcoming + start);
#pragma GCC unroll 4
    for (std::size_t j = 0; j < sums.size(); ++j) {
      Doubles x;
      L::load(x, batch.x + start + j * L::count);
      const auto distance = reinterpret_cast<Doubles>(
          reinterpret_cast<Bits>(x - t) & kAllButSign);
      const Doubles beyond = (distance - h) * per_h;
      Doubles value = series.coefficients[Terms - 1] - Doubles{};
#pragma GCC unroll 8
      for (std::size_t k = Terms - 1; k > 0; --k)
        value = value * beyond + series.coefficients[k - 1];
      if (batch.w != nullptr) {
        Doubles w;
        L::load(w, batch.w + start + j * L::count);
        value *= w;
      }
      sums[j] += distance < h ? value : Doubles{};
    }
  }
  for (std::size_t j = 1; j < sums.size(); ++j) sums[0] += sums[j];
  return L::sum(sums[0]);
}

}  // namespace

bool suits_direct_sum(const Kernel& kernel, Simd simd) {
  if (!kernel.is_compact()) return false;
  const Expansion series = edge_series(kernel);
  return series.error == 0 && (simd != Simd::baseline || has_few_terms(series));
}

double direct_sum(const Sample& sample, const Kernel& kernel, double h,
                  double t, const Engine& engine) {
  const Expansion series = edge_series(kernel);
  const bool is_short = has_few_terms(series);
  const auto sum_batch = [&](const Batch& batch) {
    const std::size_t whole = batch.size - batch.size % kMaxLanes;
    double sum = 0;
    dispatch(engine.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
      using L = decltype(lanes);
      sum = is_short ? sum_series<L, kFewTerms>(batch, whole, series, h, t)
                     : sum_series<L, kMoments>(batch, whole, series, h, t);
    });
    for (std::size_t i = whole; i < batch.size; ++i) {
      const double u = std::abs(batch.x[i] - t) / h;
      if (u < 1) sum += batch.weight(i) * kernel.value(u);
    }
    return sum;
  };
  // A count that is wrong does no harm: a row that is not finite adds nothing.
  Rows rows = sample.rows;
  rows.clean = sample.finite.rows == static_cast<double>(rows.values.size());
  double total = 0;
  reduce_blocks(
      engine, rows.blocks(), [] { return 0.0; },
      [&](double& part, const Block& block) {
        rows.for_each_batch(
            block, [&](const Batch& batch) { part += sum_batch(batch); });
      },
      [&](double& part) { total += std::exchange(part, 0); });
  return total;
}

}  // namespace sandpile
