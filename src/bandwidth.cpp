#include "core/bandwidth/asymmetric_cv.h"
#include "core/bandwidth/obstacles.h"
#include "core/bandwidth/selection.h"
#include "core/kde/gaussian_sums.h"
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
                      field<double>(request, "train"), R::rbinom, unif_rand};
  const Sample data = as_sample(sample);
  const Engine resources = as_engine(engine);
  const Problem problem{
      data,
      kernel_named(field<std::string>(request, "kernel")),
      resources,
      as_interval(request["bounds"]),
      splits,
      0,
      optional_field<double>(sample, "period").value_or(kInfinity)};
  const auto family = field<std::string>(request, "family");
  Selection selection = family.empty()
                            ? select_bandwidth(method, problem)
                            : asymmetric_cv(as_family(family), problem);
  const auto cells =
      gaussian_cells(std::move(selection.cells),
                     field<double>(request, "reuse") * selection.bw, resources);
  return Rcpp::List::create(
      Named("bw") = selection.bw,
      Named("criterion") = wrap_curve(selection.criterion),
      Named("step") = selection.step, Named("zero_iqr") = selection.zero_iqr,
      Named("collapse_avoided") = selection.collapse_avoided,
      Named("at_range_end") = selection.at_range_end,
      Named("no_fixed_point") = selection.no_fixed_point,
      Named("finer_detail") = selection.finer_detail,
      Named("flat") = selection.flat, Named("solver") = selection.solver,
      Named("cells") = wrap_cells(cells));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_obstacles(const Rcpp::List& sample, bool stand_in) {
  using Rcpp::Named;
  const Obstacles found = find_obstacles(as_sample(sample), stand_in);
  const Lump atom = found.atom.value_or(Lump{});
  return Rcpp::List::create(
      Named("atom") = atom.centre(), Named("atom_share") = atom.mass,
      Named("tails") = Rcpp::NumericVector{found.lower_tail, found.upper_tail},
      Named("edges") =
          Rcpp::LogicalVector::create(found.lower_edge, found.upper_edge),
      Named("two_scales") = found.two_scales);
}
