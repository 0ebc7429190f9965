#include <cmath>

#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

// Cuts an axis from `lo` to `hi` into `slots`, and gives the 1-based index of
// one of the values in each: the tallest, or with no `heights`, the last.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_one_per_slot(const Rcpp::NumericVector& values,
                                     const Rcpp::NumericVector& heights,
                                     double lo, double hi, bool logged,
                                     int slots) {
  const Span<const double> x = view(values);
  const Span<const double> y = view(heights);
  std::vector<std::size_t> chosen(slots + 1, x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double along = ((logged ? std::log10(x[i]) : x[i]) - lo) / (hi - lo);
    if (!(along >= 0 && along <= 1)) continue;
    std::size_t& held = chosen[static_cast<std::size_t>(along * slots)];
    if (held == x.size() || y.size() != x.size() || y[i] > y[held]) held = i;
  }
  std::vector<double> indices;
  for (const std::size_t i : chosen) {
    if (i < x.size()) indices.push_back(static_cast<double>(i + 1));
  }
  return indices;
}

// The share of a table's rows in each of `size` by `size` squares of a plot
// whose axes are `usr`, as in par().
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_count_squares(const Rcpp::List& table,
                                      const std::vector<double>& usr,
                                      const std::vector<bool>& logged,
                                      int size) {
  const Table rows = as_table(table);
  const auto slot = [&](std::size_t row, std::size_t j) {
    const double value = rows.column(j)[row];
    return ((logged[j] ? std::log10(value) : value) - usr[2 * j]) /
           (usr[2 * j + 1] - usr[2 * j]) * size;
  };
  std::vector<double> shares(size * size);
  for (std::size_t i = 0; i < rows.rows; ++i) {
    const double x = slot(i, 0);
    const double y = slot(i, 1);
    if (x >= 0 && x < size && y >= 0 && y < size)
      shares[static_cast<int>(y) * size + static_cast<int>(x)] += rows.share(i);
  }
  return shares;
}
