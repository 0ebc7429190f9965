#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>

#include "core/base/legendre.h"
#include "core/multivariate/plane.h"

namespace sandpile {
namespace {

constexpr std::size_t kTaps = 8;  // The nodes that share a point, on an axis.
// Along each axis, which keeps a lattice to about 20 MB.
constexpr std::size_t kMostNodes = 1600;

using Taps = std::array<double, kTaps>;

// For each power of t, its coefficient in the weights of the nodes -3 to 4.
alignas(64) constexpr std::array<Taps, kTaps> kLagrange = lagrange_basis(Taps{
    -3, -2, -1, 0, 1, 2, 3, 4});

template <class L>
SANDPILE_VECTOR_FUNCTION void lagrange_weights(double t, double scale,
                                               Taps& weights) {
  const double t2 = t * t;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kTaps; i += L::count) {
    std::array<typename L::Doubles, kTaps> c;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kTaps; ++k) L::load(c[k], &kLagrange[k][i]);
    const auto low = c[0] + c[1] * t + (c[2] + c[3] * t) * t2;
    const auto high = c[4] + c[5] * t + (c[6] + c[7] * t) * t2;
    L::store(&weights[i], (low + high * (t2 * t2)) * scale);
  }
}

template <class L>
SANDPILE_VECTOR_FUNCTION void add_outer_product(const Taps& across,
                                                const Taps& along,
                                                double* corner,
                                                std::size_t stride) {
#pragma GCC unroll 4
  for (std::size_t b = 0; b < kTaps; b += L::count) {
    typename L::Doubles weights;
    L::load(weights, &along[b]);
#pragma GCC unroll 8
    for (std::size_t a = 0; a < kTaps; ++a)
      L::add_to(corner + a * stride + b, weights * across[a]);
  }
}

// A point's position, in nodes.
struct Placed {
  double u;
  double v;
  double share;
};

// Moves points onto a lattice, a chunk at a time. Each chunk is sorted by line
// first, since nearly every point would otherwise miss the cache.
class Spreader {
 public:
  static constexpr std::size_t kChunk = 1 << 15;  // It stays in the cache.

  Spreader(const Cloud& cloud, Plane::Layout layout, Simd simd)
      : cloud_(cloud),
        layout_(layout),
        simd_(simd),
        nodes_(layout.across.nodes * layout.stride()) {}

  void add(std::size_t begin, std::size_t end) {
    for (; begin < end; begin += kChunk) {
      place(begin, std::min(end, begin + kChunk));
      spread();
    }
  }

  std::vector<double>& nodes() { return nodes_; }
  const RowList& strays() const { return strays_; }

 private:
  void place(std::size_t begin, std::size_t end) {
    const Cloud cloud = cloud_;
    const auto last_u = static_cast<double>(layout_.across.nodes - 4);
    const auto last_v = static_cast<double>(layout_.along.nodes - 4);
    const double equal = cloud.table.share(0);
    std::array<std::uint32_t, kMostNodes + kRun> starts{};
    placed_.resize(end - begin);
    std::size_t count = 0;
    for (std::size_t row = begin; row < end; ++row) {
      const double x = cloud.table.column(0)[row] - cloud.centre[0];
      const double y = cloud.table.column(1)[row] - cloud.centre[1];
      const double u =
          (cloud.map[0] * x + cloud.map[2] * y - layout_.across.first) *
          kNodesPerUnit;
      const double v =
          (cloud.map[1] * x + cloud.map[3] * y - layout_.along.first) *
          kNodesPerUnit;
      if (u >= 3 && u < last_u && v >= 3 && v < last_v) {
        placed_[count++] = {
            u, v,
            cloud.table.shares != nullptr ? cloud.table.shares[row] : equal};
        ++starts[static_cast<int>(u) + 1];
      } else {
        strays_.push_back(row);
      }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    sorted_.resize(count);
    for (std::size_t k = 0; k < count; ++k)
      sorted_[starts[static_cast<int>(placed_[k].u)]++] = placed_[k];
  }

  void spread() {
    dispatch(simd_, [this](auto lanes) SANDPILE_VECTOR_CODE {
      using L = decltype(lanes);
      // The weights of a few points first, so that their arithmetic overlaps.
      constexpr std::size_t kGroup = 32;
      alignas(64) std::array<Taps, kGroup> across;
      alignas(64) std::array<Taps, kGroup> along;
      std::array<double*, kGroup> corners;
      const std::size_t stride = layout_.stride();
      for (std::size_t first = 0; first < sorted_.size(); first += kGroup) {
        const std::size_t count = std::min(kGroup, sorted_.size() - first);
        for (std::size_t k = 0; k < count; ++k) {
          const Placed point = sorted_[first + k];
          const auto i = static_cast<int>(point.u);
          const auto j = static_cast<int>(point.v);
          corners[k] = &nodes_[(i - 3) * stride + kMargin + (j - 3)];
          __builtin_prefetch(corners[k] + (kTaps - 1) * stride);
          __builtin_prefetch(corners[k] + (kTaps - 1) * (stride + 1));
          lagrange_weights<L>(point.u - i, point.share, across[k]);
          lagrange_weights<L>(point.v - j, 1, along[k]);
        }
        for (std::size_t k = 0; k < count; ++k)
          add_outer_product<L>(across[k], along[k], corners[k], stride);
      }
    });
  }

  const Cloud& cloud_;
  Plane::Layout layout_;
  Simd simd_;
  std::vector<double> nodes_;
  RowList strays_;
  std::vector<Placed> placed_;
  std::vector<Placed> sorted_;
};

}  // namespace

Plane::Layout Plane::layout_for(const Cloud& cloud) {
  // A row outside the probe's range is summed as a stray, so only speed
  // suffers.
  constexpr std::size_t kRowsSeen = 2048;
  std::array<Interval, 2> seen{};
  const std::size_t step = cloud.rows() / kRowsSeen + 1;
  for (std::size_t row = 0; row < cloud.rows(); row += step) {
    std::array<double, 2> z{};
    cloud.read(row, z.data());
    for (std::size_t j = 0; j < 2; ++j) seen[j].widen({z[j], z[j]});
  }
  const auto axis = [&](Interval range) {
    constexpr double kWidest = kMostNodes / kNodesPerUnit;
    // Rows that were not probed reach further, but seldom by a quarter.
    const double room =
        1 + (step > 1 ? std::min(range.width(), kWidest) / 4 : 0);
    range = {range.lo - room, range.hi + room};
    const double first =
        std::max(range.lo, std::min(-kWidest / 2, range.hi - kWidest));
    const double runs =
        std::ceil(std::min(range.hi - first, kWidest) * kNodesPerUnit / kRun);
    return Axis{first, static_cast<std::size_t>(runs) * kRun};
  };
  return {axis(seen[0]), axis(seen[1])};
}

Plane::Plane(const Cloud& cloud, Layout layout, const Engine& engine)
    : layout_(layout), engine_(engine) {
  // Each half of a long table has a lattice to itself. More would cost more to
  // add up than their threads could save.
  constexpr std::size_t kLongTable = 50000;
  const std::size_t halves = cloud.rows() > kLongTable ? 2 : 1;
  const std::size_t half = (cloud.rows() + halves - 1) / halves;
  std::array<std::optional<Spreader>, 2> parts;
  constexpr std::size_t kSlice = 1 << 20;  // Between checks for an interrupt.
  for (std::size_t done = 0; done < half; done += kSlice) {
    for_each_block(engine, Blocks{cloud.rows(), half}, [&](const Block& block) {
      std::optional<Spreader>& part = parts[block.index];
      if (!part) part.emplace(cloud, layout, engine.simd);
      part->add(block.begin + done,
                std::min(block.end, block.begin + done + kSlice));
    });
  }
  weights_ = std::move(parts[0]->nodes());
  strays_ = parts[0]->strays();
  if (!parts[1]) return;
  drain_sums(parts[1]->nodes(), weights_);
  strays_.insert(strays_.end(), parts[1]->strays().begin(),
                 parts[1]->strays().end());
}

}  // namespace sandpile
