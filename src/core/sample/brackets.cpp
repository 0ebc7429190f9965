#include "core/sample/brackets.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <numeric>
#include <utility>

#include "core/base/span.h"
#include "core/sample/pages.h"

namespace sandpile {
namespace {

// A bracket reaches this many of the probe's standard errors each way, and so
// misses one time in 2,000.
constexpr double kStandardErrors = 3.5;

// Balances the probe's cost against that of the rows caught. More brackets must
// each be narrower, to fit in the same memory.
std::size_t rows_to_probe(double rows, std::size_t brackets) {
  const double size = std::min(1.4 * std::cbrt(rows * rows), 65536.0);
  return static_cast<std::size_t>(brackets > 3 ? size : size / 2);
}

// Under a tenth of the data, or else too little memory to matter.
double most_caught(double rows) {
  constexpr double kNegligible = 1 << 18;
  return std::max(0.08 * rows, std::min(rows / 3, kNegligible));
}

constexpr float kFloatInfinity = std::numeric_limits<float>::infinity();

// Rows are compared by single-precision keys, twice as many at once as doubles.
// Keys keep the order of the values, so a range of keys is a range of values.
struct Brackets {
  double centre = 0;
  double scale = 1;
  std::vector<float> cuts =
      {};            // Each one's first key, and the first after it.
  double share = 0;  // Of the probe, within them.

  float key_of(double x) const {
    return static_cast<float>((x - centre) * scale);
  }
};

Brackets bracket(const Tally& probed, std::vector<Interval> shares) {
  const Interval bulk = bulk_of(probed);
  // Keys are finest at the centre, as skewed data are near 0.
  Brackets brackets{std::clamp(0.0, bulk.lo, bulk.hi), 1 / bulk.width()};
  if (!std::isnormal(brackets.scale)) brackets.scale = 1;
  std::vector<double> below(probed.size() + 1);
  std::partial_sum(probed.weights.begin(), probed.weights.end(),
                   below.begin() + 1);
  const double total = below.back();
  const auto key_at = [&](double share) {
    const auto i = static_cast<std::size_t>(
        std::upper_bound(below.begin(), below.end(), share * total) -
        below.begin());
    if (i <= 1)
      return share < 0 ? -kFloatInfinity : brackets.key_of(probed.values[0]);
    return i > probed.size() ? kFloatInfinity
                             : brackets.key_of(probed.values[i - 1]);
  };
  const auto share_below = [&](float cut) {
    const auto end = std::partition_point(
        probed.values.begin(), probed.values.end(),
        [&](double x) { return brackets.key_of(x) < cut; });
    return below[end - probed.values.begin()] / total;
  };

  for (Interval& share : shares) {
    const double p = std::clamp(share.middle(), 0.0, 1.0);
    const double margin =
        kStandardErrors * std::sqrt((p * (1 - p) + 4 / total) / total);
    share = {share.lo - margin, share.hi + margin};
  }
  std::sort(shares.begin(), shares.end(),
            [](Interval a, Interval b) { return a.lo < b.lo; });
  std::vector<float>& cuts = brackets.cuts;
  for (const Interval share : shares) {
    const float first = key_at(share.lo);
    const float after = std::nextafter(key_at(share.hi), kFloatInfinity);
    if (cuts.empty() || first > cuts.back())
      cuts.insert(cuts.end(), {first, after});
    cuts.back() = std::max(cuts.back(), after);
  }
  for (std::size_t k = 0; k < cuts.size(); k += 2)
    brackets.share += share_below(cuts[k + 1]) - share_below(cuts[k]);
  return brackets;
}

// Counts the rows below each cut, and keeps those within a bracket.
class Sifter {
 public:
  explicit Sifter(const Brackets& brackets) : brackets_(brackets) {}

  template <class L>
  SANDPILE_VECTOR_FUNCTION void add(const Batch& batch) {
    constexpr std::size_t kLanes = 2 * L::count;
    BatchArray<float> keys;
    make_keys<L>(batch, keys);
    const Marks marks = mark<kLanes>(keys, batch.upcoming);
    BatchArray<double> kept;
    std::size_t count = 0;
    // Two words at a time, since the end of each loop is mispredicted.
    for (std::size_t word = 0; word < marks.size(); word += 2) {
      const double* x =
          batch.x + word / kLanes * kLanes * kBits + word % kLanes;
      std::uint64_t bits = marks[word] | std::uint64_t{marks[word + 1]}
                                             << kBits;
      for (; bits != 0; bits &= bits - 1) {
        const auto bit = static_cast<unsigned>(__builtin_ctzll(bits));
        kept[count++] = x[bit % kBits * kLanes + bit / kBits];
      }
    }
    values_.insert(values_.end(), kept.begin(), kept.begin() + count);
    rows_ += batch.size;
  }

  // `below` has an entry for each cut, and a last one for all the rows.
  void drain(std::vector<double>& values, std::vector<double>& below) {
    values.insert(values.end(), values_.begin(), values_.end());
    values_.clear();
    for (std::size_t k = 0; k + 1 < below.size(); ++k) {
      for (std::uint32_t& count : below_[k])
        below[k] += std::exchange(count, 0);
    }
    below.back() += static_cast<double>(std::exchange(rows_, 0));
  }

 private:
  static constexpr std::size_t kBits = 32;
  // Each lane fills words of its own: bit j is its row in the j-th vector.
  using Marks = std::array<std::uint32_t, kBatchSize / kBits>;

  // Past the batch's end they are NaN, which is below no cut.
  template <class L>
  SANDPILE_VECTOR_FUNCTION void make_keys(const Batch batch,
                                          BatchArray<float>& keys) const {
    using Floats = typename VectorOf<float, L::count>::Aligned;
    const double centre = brackets_.centre;
    const double scale = brackets_.scale;
    for (std::size_t line = 0; line < batch.size; line += kMaxLanes) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kMaxLanes; k += L::count) {
        typename L::Doubles x;
        L::load(x, batch.x + line + k);
        const auto key = __builtin_convertvector((x - centre) * scale, Floats);
        std::memcpy(&keys[line + k], &key, sizeof key);
      }
    }
    std::fill(keys.begin() + batch.size, keys.end(),
              std::numeric_limits<float>::quiet_NaN());
  }

  // A key is within a bracket if it is below an odd number of cuts.
  template <std::size_t lanes>
  SANDPILE_VECTOR_FUNCTION Marks mark(const BatchArray<float>& keys,
                                      const double* upcoming) {
    using Floats = typename VectorOf<float, lanes>::Aligned;
    using Words = typename VectorOf<std::uint32_t, lanes>::Aligned;
    using LooseWords = typename VectorOf<std::uint32_t, lanes>::Loose;
    constexpr std::size_t kAtOnce = 4;
    const Span<const float> cuts(brackets_.cuts);
    std::array<Words, kBatchSize / kBits / lanes> marked{};
    for (std::size_t j = 0; j < kBatchSize / lanes; j += kAtOnce) {
      // Here, rather than all at once, so that memory is busy while this works.
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kAtOnce * lanes; i += kMaxLanes)
        __builtin_prefetch(upcoming + j * lanes + i, 0, 2);
      const auto* key =
          reinterpret_cast<const typename VectorOf<float, lanes>::Loose*>(
              &keys[j * lanes]);
      std::array<Floats, kAtOnce> held;
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kAtOnce; ++v) held[v] = key[v];
      std::array<Words, kAtOnce> inside{};
      // GCC 12 cannot unroll a loop whose condition makes a call.
      const std::size_t cut_count = cuts.size();
#pragma GCC unroll 2
      for (std::size_t k = 0; k < cut_count; ++k) {
        auto& counts = *reinterpret_cast<LooseWords*>(below_[k].data());
        const float cut = cuts[k];
        Words count = counts;
#pragma GCC unroll 4
        for (std::size_t v = 0; v < kAtOnce; ++v) {
          // True is all ones, or -1.
          const auto under = reinterpret_cast<Words>(held[v] < cut);
          count -= under;
          inside[v] ^= under;
        }
        counts = count;
      }
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kAtOnce; ++v)
        marked[j / kBits] |= inside[v] & (1U << (j % kBits + v));
    }
    Marks marks;
    std::memcpy(marks.data(), marked.data(), sizeof marked);
    return marks;
  }

  // For each cut, a count in each lane.
  alignas(64) std::array<std::array<std::uint32_t, 2 * kMaxLanes>,
                         2 * kMostBrackets> below_{};
  const Brackets& brackets_;
  std::vector<double> values_;
  std::size_t rows_ = 0;
};

}  // namespace

std::optional<Catch> sift(const Rows& rows, const std::vector<Interval>& shares,
                          const Engine& engine) {
  const auto size = static_cast<double>(rows.values.size());
  const Tally probed = probe(rows, rows_to_probe(size, shares.size()));
  if (probed.size() == 0) return std::nullopt;
  const Brackets brackets = bracket(probed, shares);
  if (brackets.share * size > most_caught(size)) return std::nullopt;

  Catch caught;
  // Only the pages that are written to take up memory.
  caught.values.reserve(static_cast<std::size_t>(1.25 * brackets.share * size));
  prefer_large_pages(caught.values.data(),
                     caught.values.capacity() * sizeof(double));
  std::vector<double> below(brackets.cuts.size() + 1);
  // Short blocks, since several may hold their catch while they wait.
  reduce_blocks(
      engine, Blocks{rows.values.size(), 256 * kBatchSize},
      [&] { return Sifter(brackets); },
      [&](Sifter& sifter, const Block& block) {
        rows.for_each_batch(block, [&](const Batch& batch) {
          dispatch(engine.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
            sifter.add<decltype(lanes)>(batch);
          });
        });
      },
      [&](Sifter& sifter) { sifter.drain(caught.values, below); });
  for (std::size_t k = 0; k < below.size(); ++k)
    (k % 2 == 0 ? caught.gaps : caught.inside)
        .push_back(below[k] - (k > 0 ? below[k - 1] : 0));
  return caught;
}

}  // namespace sandpile
