#include "core/sample/grain.h"

#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

Rcpp::List wrap_lumps(const std::vector<Lump>& lumps) {
  using Rcpp::Named;
  std::vector<double> lo;
  std::vector<double> hi;
  std::vector<double> mass;
  for (const Lump& lump : lumps) {
    lo.push_back(lump.span.lo);
    hi.push_back(lump.span.hi);
    mass.push_back(lump.mass);
  }
  return Rcpp::List::create(Named("lo") = lo, Named("hi") = hi,
                            Named("mass") = mass);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_grain(const Rcpp::List& sample) {
  using Rcpp::Named;
  const Grain grain = find_grain(probed_lumps(as_sample(sample).rows));
  return Rcpp::List::create(
      Named("atoms") = wrap_lumps(grain.atoms),
      Named("blocks") = wrap_lumps(grain.blocks),
      Named("cumulative") = wrap_curve(cumulative_mass(grain)),
      Named("step") = grain.step, Named("heaps") = grain.heaps,
      Named("heap_unit") = grain.heap_unit,
      Named("heap_share") = grain.heap_share, Named("jitter") = grain.jitter,
      Named("copies") = grain.copies);
}
