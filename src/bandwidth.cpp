#include "core/bandwidth/selection.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_bandwidth_methods() { return selector_names(); }

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_select_bandwidth(const Rcpp::List& sample,
                                const Rcpp::List& request,
                                const Rcpp::List& engine) {
  using Rcpp::Named;
  const auto method = field<std::string>(request, "method");
  // Only a random method may touch R's stream.
  std::optional<Rcpp::RNGScope> stream;
  if (method == "holdout") stream.emplace();
  const Splits splits{field<std::size_t>(request, "splits"),
                      field<double>(request, "train"), R::rbinom};
  const Selection selection = select_bandwidth(
      method,
      {as_sample(sample), kernel_named(field<std::string>(request, "kernel")),
       as_engine(engine), as_interval(request["bounds"]), splits});
  return Rcpp::List::create(
      Named("bw") = selection.bw,
      Named("criterion") = wrap_curve(selection.criterion),
      Named("step") = selection.step, Named("zero_iqr") = selection.zero_iqr,
      Named("collapse_avoided") = selection.collapse_avoided,
      Named("at_range_end") = selection.at_range_end,
      Named("no_fixed_point") = selection.no_fixed_point,
      Named("solver") = selection.solver,
      Named("cells") = wrap_cells(selection.cells));
}
