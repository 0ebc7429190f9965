#include "core/kde/excerpt.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

namespace sandpile {
namespace {

// Each window reads the rows again, though from the nearest cache.
constexpr std::size_t kMostWindows = 4;
// Fewer rows are as quickly sorted.
constexpr std::size_t kFewestRowsToExcerpt = 1 << 13;
// Limits on what is copied, as judged from a few rows.
constexpr double kMostShareCopied = 0.4;
constexpr std::size_t kMostRowsCopied = 1 << 23;
constexpr std::size_t kRowsGlancedAt = 64;
constexpr double kShareMissed = 0.05;  // By such a glance, at the usual most.

// A bit for each of some consecutive rows.
using RowMask = std::uint64_t;
constexpr std::size_t kRowsPerMask = 64;

// What some rows leave in the windows, and in the gaps around those.
struct Sifted {
  std::vector<double> values;
  std::vector<double> weights;
  std::vector<double> gaps;
};

// The bit of each lane's row, among the first rows of a mask.
constexpr std::array<RowMask, kMaxLanes> kLaneBits = {1,  2,  4,  8,
                                                      16, 32, 64, 128};

// Up to kRowsPerMask rows of a batch.
template <class L>
class MaskedRows {
 public:
  SANDPILE_VECTOR_FUNCTION MaskedRows(const Batch& batch, std::size_t start)
      : x_(batch.x + start),
        w_(batch.w != nullptr ? batch.w + start : nullptr),
        count_(std::min(kRowsPerMask, batch.size - start)) {}

  RowMask all() const { return ~RowMask{0} >> (kRowsPerMask - count_); }

  SANDPILE_VECTOR_FUNCTION RowMask below(double edge) const {
    Bits found{};
    for_each_vector([&](std::size_t i, const Bits& bits) SANDPILE_VECTOR_CODE {
      Doubles x;
      L::load(x, x_ + i);
      found |= x < edge ? bits : Bits{};
    });
    RowMask mask = 0;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < L::count; ++k) mask |= found[k];
    return mask & all();
  }

  SANDPILE_VECTOR_FUNCTION double weight_of(RowMask mask) const {
    if (w_ == nullptr) return __builtin_popcountll(mask);
    Doubles sum{};
    for_each_vector([&](std::size_t i, const Bits& bits) SANDPILE_VECTOR_CODE {
      Doubles w;
      L::load(w, w_ + i);
      sum += (bits & mask) == bits ? w : Doubles{};
    });
    return L::sum(sum);
  }

  SANDPILE_VECTOR_FUNCTION void copy(RowMask mask, BatchBuffer& to,
                                     std::size_t& kept) const {
    for (; mask != 0; mask &= mask - 1) {
      const int i = __builtin_ctzll(mask);
      to.x[kept] = x_[i];
      to.w[kept] = w_ != nullptr ? w_[i] : 1;
      kept += static_cast<std::size_t>(std::isfinite(x_[i]) && to.w[kept] > 0);
    }
  }

 private:
  using Doubles = typename L::Doubles;
  using Bits = typename VectorOf<RowMask, L::count>::Aligned;

  template <class Visit>
  SANDPILE_VECTOR_FUNCTION void for_each_vector(Visit visit) const {
    Bits bits;
    std::memcpy(&bits, kLaneBits.data(), sizeof bits);
    if (count_ == kRowsPerMask) {
#pragma GCC unroll 32
      for (std::size_t i = 0; i < kRowsPerMask; i += L::count)
        visit(i, bits << i);
    } else {
      for (std::size_t i = 0; i < count_; i += L::count) visit(i, bits << i);
    }
  }

  const double* x_;
  const double* w_;
  std::size_t count_;
};

void sift(const Batch& batch, const std::vector<Interval>& windows, Simd simd,
          Sifted& sifted) {
  BatchBuffer found;
  std::size_t kept = 0;
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    for (std::size_t start = 0; start < batch.size; start += kRowsPerMask) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kRowsPerMask; i += kMaxLanes)
        __builtin_prefetch(batch.upcoming + start + i);
      const MaskedRows<decltype(lanes)> rows(batch, start);
      RowMask passed = 0;
      RowMask within = 0;
      for (std::size_t j = 0; j < windows.size(); ++j) {
        const RowMask before = rows.below(windows[j].lo);
        sifted.gaps[j] += rows.weight_of(before & ~passed);
        passed = rows.below(windows[j].hi);
        within |= passed & ~before;
      }
      sifted.gaps.back() += rows.weight_of(rows.all() & ~passed);
      rows.copy(within, found, kept);
    }
  });
  sifted.values.insert(sifted.values.end(), found.x.data(),
                       found.x.data() + kept);
  sifted.weights.insert(sifted.weights.end(), found.w.data(),
                        found.w.data() + kept);
}

double share_within(const Column& values,
                    const std::vector<Interval>& windows) {
  double within = 0;
  for (std::size_t i = 0; i < kRowsGlancedAt; ++i) {
    const double x = values[i * (values.size() / kRowsGlancedAt)];
    for (const Interval window : windows)
      within += x >= window.lo && x <= window.hi ? 1 : 0;
  }
  return within / kRowsGlancedAt;
}

}  // namespace

std::vector<Interval> windows_around(Span<const double> points, double reach) {
  std::vector<double> sorted(points.begin(), points.end());
  sort_unique(sorted);
  std::vector<Interval> windows;
  for (const double t : sorted) {
    const Interval window{next_below(t - reach), next_above(t + reach)};
    if (windows.empty() || window.lo > windows.back().hi)
      windows.push_back(window);
    windows.back().hi = window.hi;
  }
  return windows;
}

bool Excerpt::repays(const Sample& whole,
                     const std::vector<Interval>& windows) {
  const Column& values = whole.rows.values;
  if (windows.empty() || windows.size() > kMostWindows ||
      values.size() < kFewestRowsToExcerpt)
    return false;
  const double share = share_within(values, windows);
  return share <= kMostShareCopied &&
         share * static_cast<double>(values.size()) <= double{kMostRowsCopied};
}

Excerpt::Excerpt(const Sample& whole, std::vector<Interval> windows,
                 const Engine& engine)
    : windows_(std::move(windows)), range_(whole.range), mass_(whole.finite) {
  // A count that is wrong does no harm: each row that is kept is checked.
  Rows rows = whole.rows;
  rows.clean = whole.finite.rows == static_cast<double>(rows.values.size());
  const auto expected = static_cast<std::size_t>(
      (share_within(rows.values, windows_) + kShareMissed) *
      static_cast<double>(rows.values.size()));
  values_.reserve(std::min(expected, kMostRowsCopied));
  weights_.reserve(values_.capacity());
  std::vector<double> gaps(windows_.size() + 1);
  reduce_blocks(
      engine, rows.blocks(),
      [&] {
        return Sifted{{}, {}, std::vector<double>(gaps.size())};
      },
      [&](Sifted& part, const Block& block) {
        rows.for_each_batch(block, [&](const Batch& batch) {
          sift(batch, windows_, engine.simd, part);
        });
      },
      [&](Sifted& part) {
        values_.insert(values_.end(), part.values.begin(), part.values.end());
        weights_.insert(weights_.end(), part.weights.begin(),
                        part.weights.end());
        part.values.clear();
        part.weights.clear();
        for (std::size_t j = 0; j < gaps.size(); ++j)
          gaps[j] += std::exchange(part.gaps[j], 0);
      });
  for (std::size_t j = 0; j < gaps.size(); ++j) {
    const double edge = j < windows_.size()
                            ? std::min(windows_[j].lo, range_.hi)
                            : std::max(windows_.back().hi, range_.lo);
    if (!(gaps[j] > 0 && std::isfinite(edge))) continue;
    values_.push_back(edge);
    weights_.push_back(gaps[j]);
  }
}

bool Excerpt::covers(const std::vector<Interval>& windows) const {
  return std::all_of(windows.begin(), windows.end(), [&](Interval asked) {
    return std::any_of(windows_.begin(), windows_.end(), [&](Interval own) {
      return own.lo < asked.lo && asked.hi < own.hi;
    });
  });
}

Sample Excerpt::sample() const {
  Sample sample{{Column(values_.data(), values_.size()),
                 Column(weights_.data(), weights_.size()), Weighting::sampling},
                mass_};
  sample.rows.clean = true;
  sample.range = range_;
  return sample;
}

const MomentTree& Excerpt::sorted_tree(const Engine& engine) {
  if (!tree_) tree_.emplace(tally(sample().rows, engine), engine);
  return *tree_;
}

}  // namespace sandpile
