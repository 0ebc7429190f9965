#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"

namespace sandpile {

// A view of a matrix, stored by columns, with a weight for each row.
struct Table {
  const double* values;
  std::size_t rows;
  std::size_t columns;
  const double* shares = nullptr;  // They sum to 1; null if they are equal.

  const double* column(std::size_t j) const { return values + j * rows; }
  double share(std::size_t i) const {
    return shares != nullptr ? shares[i] : 1 / static_cast<double>(rows);
  }
};

// A table seen through z = map (x - centre), on a scale where the kernel is the
// standard one.
struct Cloud {
  Table table;
  const double* centre;
  const double* map;  // Square, stored by columns.

  std::size_t rows() const { return table.rows; }
  std::size_t columns() const { return table.columns; }

  void read(std::size_t row, double* z) const {
    const std::size_t d = columns();
    std::fill_n(z, d, 0);
    for (std::size_t j = 0; j < d; ++j) {
      const double offset = table.column(j)[row] - centre[j];
      for (std::size_t k = 0; k < d; ++k) z[k] += map[j * d + k] * offset;
    }
  }
};

using RowList = std::vector<std::size_t>;

RowList all_rows(std::size_t count);

// At most `most` of `count` rows, evenly spaced from the first to the last.
RowList spread_rows(std::size_t count, std::size_t most);

std::vector<double> shares_at(const Table& table, const RowList& rows);

struct OwnedTable {
  std::vector<double> values;
  std::size_t columns;
  std::vector<double> shares = {};  // Empty if they are equal.

  Table view() const {
    return {values.data(), values.size() / columns, columns,
            shares.empty() ? nullptr : shares.data()};
  }
};

// These rows, with equal shares.
OwnedTable copy_rows(const Table& table, const RowList& rows);

// The first of each set of equal rows, with the shares of them all.
OwnedTable distinct_rows(const Table& table);

struct TableMoments {
  std::vector<Interval> ranges;
  std::vector<double> mean;        // Not finite if some value is not.
  std::vector<double> covariance;  // With the divisor n.
};

TableMoments moments_of(const Table& table, const Engine& engine);

}  // namespace sandpile
