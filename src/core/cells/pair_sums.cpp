#include "core/cells/pair_sums.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/base/errors.h"
#include "core/kernels/profile.h"

namespace sandpile {
namespace {

// A scale spans 8 to 16 cells, and pairs over 10 scales apart add nothing.
constexpr double kCellsPerScale = 8;
constexpr double kScalesReached = 10;
constexpr std::size_t kLags = 161;

// products[a][b] sums, over pairs of cells at one lag, moment a of the left
// cell times moment b of the right one.
using Products = std::array<Moments, kMoments>;

// Visits the pairs whose left cell is in `block`, cell by cell.
void multiply_sparse(const Cells& cells, const Block& block, Simd simd,
                     Products* products) {
  dispatch(simd, [&cells, block, products](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    const double inverse_width = 1 / cells.width;
    const double* left = cells.left.data();
    const Moments* moments = cells.moments.data();
    const std::size_t size = cells.size();
    for (std::size_t i = block.begin; i < block.end; ++i) {
      const Moments own = moments[i];
      for (std::size_t j = i; j < size; ++j) {
        const double lag = (left[j] - left[i]) * inverse_width;
        if (lag >= kLags) break;
        Products& sums = products[static_cast<std::int32_t>(lag)];
#pragma GCC unroll 4
        for (std::size_t b = 0; b < kMoments; b += L::count) {
          typename L::Doubles other;
          L::load(other, &moments[j].sums[b]);
#pragma GCC unroll 8
          for (std::size_t a = 0; a < kMoments; ++a) {
            if (a + b < kMoments) L::add_to(&sums[a].sums[b], own[a] * other);
          }
        }
      }
    }
  });
}

// The same, lag by lag, which keeps the sums in registers but visits the empty
// cells too.
void multiply_dense(const Cells& cells, const Block& block, Simd simd,
                    std::vector<Products>& products) {
  const auto position = [&](std::size_t i) {
    return (cells.left[i] - cells.left[block.begin]) / cells.width;
  };
  std::vector<std::size_t> places;
  for (std::size_t i = block.begin; i < block.end; ++i) {
    places.push_back(static_cast<std::size_t>(position(i)));
  }
  std::vector<Moments> line(places.back() + products.size());
  for (std::size_t i = block.begin;
       i < cells.size() && position(i) < static_cast<double>(line.size());
       ++i) {
    line[static_cast<std::size_t>(position(i))] = cells.moments[i];
  }
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    for (std::size_t lag = 0; lag < products.size(); ++lag) {
#pragma GCC unroll 4
      for (std::size_t b = 0; b < kMoments; b += L::count) {
        std::array<typename L::Doubles, kMoments> sums{};
        for (const std::size_t place : places) {
          typename L::Doubles other;
          L::load(other, &line[place + lag].sums[b]);
#pragma GCC unroll 8
          for (std::size_t a = 0; a < kMoments - b; ++a)
            sums[a] += line[place][a] * other;
        }
#pragma GCC unroll 8
        for (std::size_t a = 0; a < kMoments - b; ++a)
          L::add_to(&products[lag][a].sums[b], sums[a]);
      }
    }
  });
}

// For each lag, the k-th moment of the difference of the offsets, over k!.
std::vector<Moments> tabulate_lags(const Cells& cells, double total_weight,
                                   const Engine& engine) {
  const double span = (cells.left.back() - cells.left.front()) / cells.width;
  std::vector<Moments> lags(
      static_cast<std::size_t>(std::min<double>(span + 1, kLags)));
  reduce_blocks(
      engine, Blocks{cells.size(), 512},
      [&] { return std::vector<Products>(lags.size()); },
      [&](std::vector<Products>& products, const Block& block) {
        const double width =
            cells.left[block.end - 1] - cells.left[block.begin];
        if (width / cells.width <
            3 * static_cast<double>(block.end - block.begin)) {
          multiply_dense(cells, block, engine.simd, products);
        } else {
          multiply_sparse(cells, block, engine.simd, products.data());
        }
      },
      [&](std::vector<Products>& products) {
        for (std::size_t lag = 0; lag < lags.size(); ++lag) {
          for (std::size_t a = 0; a < kMoments; ++a) {
            const double factor = (a % 2 == 0 ? 1 : -1) * kInverseFactorial[a] /
                                  square(total_weight);
            for (std::size_t b = 0; a + b < kMoments; ++b) {
              lags[lag].sums[a + b] +=
                  factor * kInverseFactorial[b] * products[lag][a][b];
            }
          }
          products[lag] = {};
        }
      });
  return lags;
}

}  // namespace

PairSums::PairSums(const Sample& sample, double unit, double expected_scale,
                   const Engine& engine)
    : sample_(sample),
      unit_(unit),
      first_width_(power_of_two_below(expected_scale * unit / kCellsPerScale)),
      engine_(engine) {}

const std::vector<Moments>& PairSums::lags_at(double width) {
  const auto known = lags_.find(width);
  if (known != lags_.end()) return known->second;
  if (!finest_ || finest_->width > width) {
    // A search that needs narrower cells will probably go on downwards.
    const double ahead = finest_ ? width / 2 : std::min(width, first_width_);
    finest_ = fill_cells(sample_, ahead, engine_);
    if (!finest_) finest_ = fill_cells(sample_, width, engine_);
    if (!finest_) throw LimitError("cells");
  }
  const auto tabulate = [&](const Cells& cells) {
    return tabulate_lags(cells, sample_.finite.weight, engine_);
  };
  return lags_[width] = finest_->width == width
                            ? tabulate(*finest_)
                            : tabulate(coarsen(*finest_, width));
}

double PairSums::psi(std::size_t order, double scale) {
  if (!std::isnormal(scale * unit_ / 64)) throw LimitError("scale");
  const double width = power_of_two_below(scale * unit_ / kCellsPerScale);
  const std::vector<Moments>& lags = lags_at(width);
  const double step = width / (scale * unit_);

  Moments terms;
  std::array<double, kMaxOrder + kMoments> derivatives{};
  for (std::size_t lag = 0; lag < lags.size(); ++lag) {
    const double z = static_cast<double>(lag) * step;
    if (z > kScalesReached) break;
    if (lags[lag].weight() == 0) continue;
    // A lag other than 0 stands for its mirror image too.
    normal_derivatives(z, (lag == 0 ? 1 : 2) * normal_density(z),
                       order + kMoments, derivatives.data());
    for (std::size_t k = 0; k < kMoments; ++k) {
      terms.sums[k] += derivatives[order + k] * lags[lag][k];
    }
  }
  double sum = 0;
  for (std::size_t k = kMoments; k-- > 0;) sum = sum * step + terms[k];
  return sum / std::pow(scale, static_cast<double>(order + 1));
}

}  // namespace sandpile
