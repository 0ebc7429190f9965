#include "core/bandwidth/selection.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_bandwidth_methods() { return selector_names(); }

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_select_bandwidth(const Rcpp::List& sample,
                                const std::string& method,
                                const std::string& kernel,
                                const Rcpp::List& engine) {
  using Rcpp::Named;
  const Selection selection = select_bandwidth(
      method, {as_sample(sample), kernel_named(kernel), as_engine(engine)});
  return Rcpp::List::create(
      Named("bw") = selection.bw,
      Named("criterion") = wrap_curve(selection.criterion),
      Named("step") = selection.step, Named("zero_iqr") = selection.zero_iqr,
      Named("collapse_avoided") = selection.collapse_avoided,
      Named("at_range_end") = selection.at_range_end,
      Named("cells") = wrap_cells(selection.cells));
}
