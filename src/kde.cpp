#include "core/kde/kde.h"

#include <memory>

#include "core/kde/grid.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

Kde as_kde(const Rcpp::List& fit, const Engine& engine) {
  const auto h = field<double>(fit, "h");
  if (!(h >= 1e-303 && h <= 1e303))
    Rcpp::stop("the fit's bandwidth is damaged");
  return {as_sample(fit["sample"]),
          kernel_named(field<std::string>(fit, "kernel")), h,
          as_cells(fit["cells"]), engine};
}

// Small samples are quick to sort, so their tails always get every digit.
Precision precision_for(const Kde& kde) {
  return kde.sample().rows.values.size() <= 100000 ? Precision::value
                                                   : Precision::peak;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kernels() {
  std::vector<std::string> names;
  std::vector<double> variance;
  std::vector<double> roughness;
  std::vector<double> support;
  for (const Kernel& kernel : all_kernels()) {
    names.push_back(kernel.name);
    variance.push_back(kernel.variance);
    roughness.push_back(kernel.roughness);
    support.push_back(kernel.density->extent().support);
  }
  return Rcpp::List::create(
      Rcpp::Named("kernel") = names, Rcpp::Named("support") = support,
      Rcpp::Named("variance") = variance, Rcpp::Named("roughness") = roughness);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_kernel_density(std::vector<double> u,
                                       const std::string& name) {
  const Kernel& kernel = kernel_named(name);
  for (double& value : u) value = kernel.value(value);
  return u;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_kernel_quantile(std::vector<double> p,
                                        const std::string& name,
                                        const Rcpp::List& engine) {
  const Kernel& kernel = kernel_named(name);
  for_each_block(as_engine(engine), Blocks{p.size(), 1 << 12},
                 [&](const Block& block) {
                   for (std::size_t i = block.begin; i < block.end; ++i) {
                     p[i] = kernel.quantile(p[i]);
                   }
                 });
  return p;
}

// The estimate on `grid`, or if `adapt`, traced between the grid's ends.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kde_fit(const Rcpp::List& fit, const std::vector<double>& grid,
                       bool adapt, const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  Kde kde = as_kde(fit, resources);
  const Curve curve =
      adapt ? trace_density(kde, {grid.front(), grid.back()})
            : Curve{grid, kde.values(Quantity::density, Precision::peak, grid)};
  return Rcpp::List::create(Rcpp::Named("x") = curve.x,
                            Rcpp::Named("y") = curve.y,
                            Rcpp::Named("area") = trapezoid_area(curve),
                            Rcpp::Named("cells") = wrap_cells(kde.cells()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_kde_evaluate(const Rcpp::List& fit,
                                     const Rcpp::NumericVector& points,
                                     const std::string& quantity,
                                     const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  Kde kde = as_kde(fit, resources);
  Rcpp::NumericVector out = Rcpp::no_init(points.size());
  evaluate_anywhere(
      kde,
      as_enum<Quantity>(quantity, {"density", "log_density", "first_moment",
                                   "lower_tail", "upper_tail"}),
      precision_for(kde), view(points), writable(out));
  return out;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_kde_quantile(const Rcpp::List& fit,
                                     const Rcpp::NumericVector& probs,
                                     const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  Kde kde = as_kde(fit, resources);
  return invert_cdf(kde, view(probs), precision_for(kde));
}
