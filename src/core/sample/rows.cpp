#include "core/sample/rows.h"

#include <algorithm>
#include <cmath>

namespace sandpile {
namespace {

// Of a full batch. A few missing values leave most batches whole.
bool all_finite(const double* x) {
  using L = Lanes<2>;
  constexpr std::size_t kStretch = 32;
  for (std::size_t first = 0; first < kBatchSize; first += kStretch) {
    L::Doubles zeros{};
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kStretch; i += L::count) {
      L::Doubles values;
      L::load(values, x + first + i);
      zeros += values * 0;
    }
    if (L::sum(zeros) != 0) return false;
  }
  return true;
}

}  // namespace

Batch BatchBuffer::padded(std::size_t size, bool weighted) {
  for (std::size_t i = size; i % kMaxLanes != 0; ++i) {
    x[i] = x[0];
    w[i] = 0;
  }
  return {x.data(), weighted ? w.data() : nullptr, size, x.data()};
}

Blocks Rows::blocks() const {
  // Long enough to repay a thread and a merge; short enough to interrupt.
  constexpr std::size_t kFewestBatches = 128;
  constexpr std::size_t kMostBatches = 2048;
  const std::size_t batches = values.size() / kBatchSize / 32 + 1;
  return {values.size(),
          kBatchSize * std::clamp(batches, kFewestBatches, kMostBatches)};
}

double Rows::weight_of(double value, double given) const {
  if (!(given > 0)) return 0;
  const double weight = weighting == Weighting::none ? 1 : given * weight_scale;
  if (thinning.empty()) return weight;
  const auto match = std::partition_point(
      thinning.begin(), thinning.end(),
      [&](const Thinning& entry) { return entry.value < value; });
  const bool thinned = match != thinning.end() && match->value == value;
  return thinned ? weight * match->factor : weight;
}

Batch Rows::read(std::size_t begin, std::size_t count,
                 BatchBuffer& buffer) const {
  const double* x = values.read(begin, count, buffer.x.data());
  const double* w =
      weights ? weights->read(begin, count, buffer.w.data()) : nullptr;
  if (count == kBatchSize && weight_scale == 1 && thinning.empty() &&
      (clean || (w == nullptr && all_finite(x)))) {
    const bool more =
        x != buffer.x.data() && begin + 2 * count <= values.size();
    return {x, weighted() ? w : nullptr, count, more ? x + count : x};
  }

  const bool all_ones = w == nullptr && thinning.empty();
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double value = x[i];
    const double weight =
        all_ones ? 1 : weight_of(value, w != nullptr ? w[i] : 1);
    buffer.x[kept] = value;
    buffer.w[kept] = weight;
    kept += static_cast<std::size_t>(std::isfinite(value) && weight > 0);
  }
  return buffer.padded(kept, weighted());
}

}  // namespace sandpile
