#include "core/multivariate/table.h"

#include <algorithm>
#include <cmath>
#include <map>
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
  const double scale = table.shares != nullptr ? 1 : table.share(0);
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    for (std::size_t j = 0; j < d; ++j) {
      const double* x = table.column(j) + begin;
      double* out = deviations[j].data();
      const double centre = mean[j];
      std::size_t i = 0;
      for (; i + L::count <= count; i += L::count) {
        typename L::Doubles values;
        L::load(values, x + i);
        L::store(out + i, values - centre);
      }
      for (; i < count; ++i) out[i] = x[i] - centre;
      for (i = 0; table.shares != nullptr && i < count; ++i)
        out[i] *= std::sqrt(table.shares[begin + i]);
      std::fill(out + count, out + kBatchSize, 0);
    }
    for (std::size_t j = 0; j < d; ++j) {
      for (std::size_t k = j; k < d; ++k) {
        sums[j * d + k] += scale * dot<L>(deviations[j].data(),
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

RowList spread_rows(std::size_t count, std::size_t most) {
  if (count <= most) return all_rows(count);
  RowList rows;
  for (const double place : even_points({1, static_cast<double>(count)}, most))
    rows.push_back(static_cast<std::size_t>(std::nearbyint(place)) - 1);
  return rows;
}

std::vector<double> shares_at(const Table& table, const RowList& rows) {
  std::vector<double> shares;
  shares.reserve(rows.size());
  for (const std::size_t row : rows) shares.push_back(table.share(row));
  return shares;
}

OwnedTable copy_rows(const Table& table, const RowList& rows) {
  OwnedTable copy{{}, table.columns};
  copy.values.reserve(rows.size() * table.columns);
  for (std::size_t j = 0; j < table.columns; ++j) {
    for (const std::size_t row : rows)
      copy.values.push_back(table.column(j)[row]);
  }
  return copy;
}

OwnedTable distinct_rows(const Table& table) {
  const auto precedes = [&](std::size_t a, std::size_t b) {
    for (std::size_t j = 0; j < table.columns; ++j) {
      const double* x = table.column(j);
      if (x[a] != x[b]) return x[a] < x[b];
    }
    return false;
  };
  std::map<std::size_t, std::size_t, decltype(precedes)> places(precedes);
  RowList firsts;
  std::vector<double> shares;
  for (std::size_t row = 0; row < table.rows; ++row) {
    const auto [entry, is_new] = places.emplace(row, firsts.size());
    if (is_new) {
      firsts.push_back(row);
      shares.push_back(0);
    }
    shares[entry->second] += table.share(row);
  }
  OwnedTable distinct = copy_rows(table, firsts);
  distinct.shares = std::move(shares);
  return distinct;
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

  constexpr std::size_t kRowsInBlock = 1 << 15;  // Worth waking a thread for.
  struct Part {
    std::vector<BatchArray<double>> deviations;
    std::vector<double> sums;
  };
  reduce_blocks(
      engine, Blocks{table.rows, kRowsInBlock},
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
