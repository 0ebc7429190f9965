#include "core/sample/brackets.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

namespace sandpile {
namespace {

// Compares rows with the brackets by single-precision keys, twice as many at
// once as doubles. Keys keep the order of the values, so only a row whose key
// is within a bracket's needs its value read.
class Sifter {
 public:
  explicit Sifter(const Brackets& brackets)
      : ranges_(brackets.ranges),
        centre_(brackets.bulk.middle()),
        scale_(1 / brackets.bulk.width()) {
    if (!std::isnormal(scale_)) scale_ = 1;
    hi_.fill(std::numeric_limits<float>::infinity());
    for (std::size_t k = 0; k < ranges_.size(); ++k) {
      lo_[k] = static_cast<float>((ranges_[k].lo - centre_) * scale_);
      hi_[k] = static_cast<float>((ranges_[k].hi - centre_) * scale_);
    }
  }

  bool tells_apart() const {
    for (std::size_t k = 1; k < ranges_.size(); ++k) {
      if (hi_[k - 1] >= lo_[k]) return false;
    }
    return true;
  }

  template <class L>
  SANDPILE_VECTOR_FUNCTION void add(const Batch& batch, Catch& caught) const {
    constexpr std::size_t kLanes = 2 * L::count;
    BatchArray<float> keys;
    make_keys<L>(batch, keys);
    const Marks marks = mark<kLanes>(keys, caught.below);
    for (std::size_t word = 0; word < marks.size(); ++word) {
      const std::size_t first = word / kLanes * kLanes * kBits + word % kLanes;
      for (std::uint32_t bits = marks[word]; bits != 0; bits &= bits - 1) {
        const std::size_t i = first + kLanes * __builtin_ctz(bits);
        settle(batch.x[i], keys[i], caught);
      }
    }
    caught.rows += static_cast<double>(batch.size);
  }

 private:
  static constexpr std::size_t kBits = 32;
  // Each lane fills words of its own: bit j is its row in the j-th vector.
  using Marks = std::array<std::uint32_t, kBatchSize / kBits>;

  // Past the batch's end they are NaN, which is nowhere.
  template <class L>
  SANDPILE_VECTOR_FUNCTION void make_keys(const Batch& batch,
                                          BatchArray<float>& keys) const {
    using Floats = typename VectorOf<float, L::count>::Aligned;
    const Batch rows = batch;
    const double centre = centre_;
    const double scale = scale_;
    for (std::size_t i = 0; i < rows.size; i += L::count) {
      __builtin_prefetch(rows.upcoming + i);
      typename L::Doubles x;
      L::load(x, rows.x + i);
      const auto key = __builtin_convertvector((x - centre) * scale, Floats);
      std::memcpy(&keys[i], &key, sizeof key);
    }
    std::fill(keys.begin() + rows.size, keys.end(),
              std::numeric_limits<float>::quiet_NaN());
  }

  // Marks the keys within a bracket, and counts those below each.
  template <std::size_t lanes>
  Marks mark(const BatchArray<float>& keys, std::vector<double>& below) const {
    using Floats = typename VectorOf<float, lanes>::Aligned;
    using Words = typename VectorOf<std::uint32_t, lanes>::Aligned;
    constexpr std::size_t kAtOnce = 4;
    std::array<Words, kBatchSize / kBits / lanes> marked{};
    std::array<Words, kMostBrackets> counts{};
    for (std::size_t j = 0; j < kBatchSize / lanes; j += kAtOnce) {
      std::array<Words, kAtOnce> inside{};
      for (std::size_t k = 0; k < ranges_.size(); ++k) {
        Words count = counts[k];
#pragma GCC unroll 4
        for (std::size_t v = 0; v < kAtOnce; ++v) {
          Floats key;
          std::memcpy(&key, &keys[(j + v) * lanes], sizeof key);
          // True is all ones, or -1.
          const auto under = reinterpret_cast<Words>(key < lo_[k]);
          count -= under;
          inside[v] ^= under ^ reinterpret_cast<Words>(key <= hi_[k]);
        }
        counts[k] = count;
      }
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kAtOnce; ++v)
        marked[j / kBits] |= inside[v] & (1U << (j % kBits + v));
    }
    for (std::size_t k = 0; k < ranges_.size(); ++k) {
      std::uint32_t count = 0;
#pragma GCC unroll 16
      for (std::size_t lane = 0; lane < lanes; ++lane) count += counts[k][lane];
      below[k] += count;
    }
    Marks marks;
    std::memcpy(marks.data(), marked.data(), sizeof marked);
    return marks;
  }

  void settle(double x, float key, Catch& caught) const {
    std::size_t k = 0;
#pragma GCC unroll 6
    for (const float hi : hi_) k += static_cast<std::size_t>(hi < key);
    if (x < ranges_[k].lo) {
      caught.below[k] += 1;
    } else if (x <= ranges_[k].hi) {
      caught.inside[k].push_back(x);
    }
  }

  const std::vector<Interval>& ranges_;
  double centre_;
  double scale_;
  std::array<float, kMostBrackets> lo_{};
  std::array<float, kMostBrackets> hi_{};
};

}  // namespace

Brackets bracket(const Tally& probed, const std::vector<Interval>& shares) {
  const double total = probed.total();
  std::vector<Interval> widened;
  for (const Interval share : shares) {
    const double p = std::clamp(share.middle(), 0.0, 1.0);
    const double margin = 4 * std::sqrt((p * (1 - p) + 4 / total) / total);
    widened.push_back({share.lo - margin, share.hi + margin});
  }
  Brackets brackets;
  brackets.bulk = bulk_of(probed);
  bool open = false;
  double below = 0;
  for (std::size_t i = 0; i < probed.size(); ++i) {
    const Interval share{below, below + probed.weights[i] / total};
    const bool inside = meets_any(share, widened, 0);
    if (inside && !open) {
      brackets.ranges.push_back({i > 0 ? probed.values[i] : -kInfinity, 0});
    }
    if (inside) {
      brackets.ranges.back().hi =
          i + 1 < probed.size() ? probed.values[i] : kInfinity;
      brackets.share += share.width();
    }
    open = inside;
    below = share.hi;
  }
  return brackets;
}

std::optional<Catch> sift(const Rows& rows, const Brackets& brackets,
                          const Engine& engine) {
  const Sifter sifter(brackets);
  if (!sifter.tells_apart()) return std::nullopt;
  const std::size_t count = brackets.ranges.size();
  Catch all(count);
  // Only the pages that are written to take up memory.
  for (std::vector<double>& values : all.inside) {
    values.reserve(static_cast<std::size_t>(
        brackets.share * static_cast<double>(rows.values.size())));
  }
  // Short blocks, since several may hold their catch while they wait.
  reduce_blocks(
      engine, Blocks{rows.values.size(), 128 * kBatchSize},
      [&] { return Catch(count); },
      [&](Catch& part, const Block& block) {
        rows.for_each_batch(block, [&](const Batch& batch) {
          dispatch(engine.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
            sifter.add<decltype(lanes)>(batch, part);
          });
        });
      },
      [&](Catch& part) {
        all.rows += std::exchange(part.rows, 0);
        drain_sums(part.below, all.below);
        for (std::size_t k = 0; k < count; ++k) {
          all.inside[k].insert(all.inside[k].end(), part.inside[k].begin(),
                               part.inside[k].end());
          part.inside[k].clear();
        }
      });
  return all;
}

}  // namespace sandpile
