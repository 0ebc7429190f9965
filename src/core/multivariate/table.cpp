#include "core/multivariate/table.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/vector_math.h"
#include "core/sample/sample.h"

namespace sandpile {
namespace {

// Adds the products of some rows' deviations from `mean` to the lower triangle
// of `sums`.
void add_products(const Table& table, const std::vector<double>& mean,
                  std::size_t begin, std::size_t count, Simd simd,
                  std::vector<BatchArray<double>>& deviations,
                  std::vector<double>& sums) {
  const std::size_t d = table.columns;
  for (std::size_t j = 0; j < d; ++j) {
    const double* x = table.column(j) + begin;
    double* out = deviations[j].data();
    const double centre = mean[j];
    for (std::size_t i = 0; i < count; ++i) out[i] = x[i] - centre;
    for (std::size_t i = 0; table.shares != nullptr && i < count; ++i)
      out[i] *= std::sqrt(table.shares[begin + i]);
    std::fill(out + count, out + kBatchSize, 0);
  }
  const double scale = table.shares != nullptr ? 1 : table.share(0);
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    for (std::size_t j = 0; j < d; ++j) {
      for (std::size_t k = j; k < d; ++k) {
        sums[j * d + k] +=
            scale * dot<decltype(lanes)>(deviations[j].data(),
                                         deviations[k].data(), kBatchSize);
      }
    }
  });
}

}  // namespace

RowList all_rows(std::size_t count) {
  RowList rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

TableMoments moments_of(const Table& table, const Engine& engine) {
  const std::size_t d = table.columns;
  TableMoments moments{{}, {}, std::vector<double>(d * d)};
  for (std::size_t j = 0; j < d; ++j) {
    Rows rows{Column(table.column(j), table.rows)};
    if (table.shares != nullptr) {
      rows.weights = Column(table.shares, table.rows);
      rows.weighting = Weighting::sampling;
    }
    const Sample column = scan(rows, engine);
    const bool whole = column.missing + column.minus_infinity.rows +
                           column.plus_infinity.rows ==
                       0;
    moments.ranges.push_back(column.range);
    moments.mean.push_back(whole ? column.mean : kNaN);
  }

  struct Part {
    std::vector<BatchArray<double>> deviations;
    std::vector<double> sums;
  };
  reduce_blocks(
      engine, Blocks{table.rows, 1 << 15},
      [&] {
        return Part{std::vector<BatchArray<double>>(d),
                    std::vector<double>(d * d)};
      },
      [&](Part& part, const Block& block) {
        for (std::size_t i = block.begin; i < block.end; i += kBatchSize) {
          add_products(table, moments.mean, i,
                       std::min(kBatchSize, block.end - i), engine.simd,
                       part.deviations, part.sums);
        }
      },
      [&](Part& part) { drain_sums(part.sums, moments.covariance); });
  mirror_lower_triangle(moments.covariance.data(), d);
  return moments;
}

}  // namespace sandpile
