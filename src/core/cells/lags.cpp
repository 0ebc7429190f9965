#include "core/cells/lags.h"

#include <algorithm>
#include <array>

namespace sandpile {
namespace {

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

}  // namespace

LagTable tabulate_pairs(const Cells& cells, double total_weight,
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
  return {0, lags};
}

LagTable tabulate_images(const Cells& cells, double total_weight, double mirror,
                         bool above) {
  const double edge = above ? cells.left.back() : cells.left.front();
  const double gap =
      (above ? mirror - edge - cells.width : edge - mirror) / cells.width;
  // The cells in order from the mirror, as the series of exp(offset * s).
  std::vector<Moments> series;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const std::size_t i = above ? cells.size() - 1 - k : k;
    const double place = std::abs(cells.left[i] - edge) / cells.width;
    if (2 * gap + place >= kLags) break;
    series.resize(static_cast<std::size_t>(place) + 1);
    series.back() = cells.moments[i].moved(above ? -1 : 1, 0);
    for (std::size_t a = 0; a < kMoments; ++a)
      series.back().sums[a] *= kInverseFactorial[a] / total_weight;
  }
  LagTable table{2 * gap + 1,
                 std::vector<Moments>(std::min(2 * series.size(), kLags))};
  for (std::size_t i = 0; i < series.size(); ++i) {
    for (std::size_t j = i; j < series.size() && i + j < kLags; ++j) {
      for (std::size_t a = 0; a < kMoments && series[j].weight() > 0; ++a) {
        const double term = (i == j ? 1 : 2) * series[i][a];
        for (std::size_t b = 0; a + b < kMoments; ++b)
          table.lags[i + j].sums[a + b] += term * series[j][b];
      }
    }
  }
  return table;
}

}  // namespace sandpile
