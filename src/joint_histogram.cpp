#include "core/bins/edges.h"
#include "core/multivariate/histogram.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

AxisCuts as_axis_cuts(const Rcpp::List& axes, std::size_t columns) {
  AxisCuts cuts;
  for (const Rcpp::List axis : axes) {
    const auto edges = field<std::vector<double>>(axis, "edges");
    if (edges.size() < 2) Rcpp::stop("a histogram needs two edges");
    cuts.push_back(
        cuts_at(edges, as_enum<Closed>(field<std::string>(axis, "closed"),
                                       {"right", "left"})));
  }
  if (cuts.size() != columns) Rcpp::stop("the bins do not match the columns");
  return cuts;
}

// R holds a cell in each row, and counts bins from 1.
CellIndex as_cell_index(const Rcpp::IntegerMatrix& cells) {
  if (cells.size() == 0 || *std::min_element(cells.begin(), cells.end()) < 1)
    Rcpp::stop("the fit's cells are damaged");
  CellIndex index(cells.ncol());
  BinList bins(cells.ncol());
  for (int i = 0; i < cells.nrow(); ++i) {
    for (std::size_t j = 0; j < bins.size(); ++j) bins[j] = cells(i, j) - 1;
    index.find_or_add(bins);
  }
  return index;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_count_cells(const Rcpp::List& table, const Rcpp::List& axes,
                           const Rcpp::List& engine) {
  using Rcpp::Named;
  const JointSample sample = as_joint_sample(table);
  const CellCounts found =
      count_cells(as_axis_cuts(axes, sample.columns()), sample.table,
                  sample.is_counted() ? sample.weights : sample.table.shares,
                  as_engine(engine));
  const RowList order = found.in_array_order();
  Rcpp::IntegerMatrix cells(static_cast<int>(order.size()),
                            static_cast<int>(sample.columns()));
  std::vector<double> weights(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    weights[i] = found.weights[order[i]];
    for (std::size_t j = 0; j < sample.columns(); ++j)
      cells(i, j) = found.cells.bins_of(order[i])[j] + 1;
  }
  return Rcpp::List::create(Named("cells") = cells, Named("weights") = weights,
                            Named("rows_inside") = found.rows_inside,
                            Named("weight_outside") = found.weight_outside);
}

// For each point, its row of the fit's cells, or NA.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_find_cells(const Rcpp::List& fit,
                                   const Rcpp::NumericMatrix& points,
                                   const Rcpp::List& engine) {
  const CellIndex cells = as_cell_index(fit["cells"]);
  const AxisCuts cuts = as_axis_cuts(fit["axes"], cells.columns());
  const auto rows = static_cast<std::size_t>(points.nrow());
  const Table table{doubles_of(points, rows * cells.columns()), rows,
                    cells.columns()};
  Rcpp::IntegerVector found(points.nrow(), NA_INTEGER);
  BinList bins(cells.columns());
  for_each_index(as_engine(engine), rows,
                 [&, out = found.begin()](std::size_t row) {
                   if (!locate_row(cuts, table, row, bins)) return;
                   if (const auto cell = cells.find(bins))
                     out[row] = static_cast<int>(*cell) + 1;
                 });
  return found;
}

// [[Rcpp::export(rng = false)]]
std::vector<bool> cpp_peak_cells(const Rcpp::IntegerMatrix& cells,
                                 const Rcpp::NumericVector& logs,
                                 const Rcpp::List& engine) {
  const CellIndex index = as_cell_index(cells);
  return peak_cells(index, {doubles_of(logs, index.size()), index.size()},
                    as_engine(engine));
}
