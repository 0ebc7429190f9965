#include "core/sample/grain.h"

#include "core/sample/lattice.h"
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
  const Rows rows = as_sample(sample).rows;
  const Grain grain = find_grain(probed_lumps(rows));
  const Lattice lattice = find_lattice(rows);
  return Rcpp::List::create(
      Named("atoms") = wrap_lumps(grain.atoms),
      Named("blocks") = wrap_lumps(grain.blocks),
      Named("cumulative") = wrap_curve(cumulative_mass(grain)),
      Named("step") = grain.step, Named("heaps") = grain.heaps,
      Named("heap_unit") = grain.heap_unit,
      Named("heap_share") = grain.heap_share, Named("jitter") = grain.jitter,
      Named("copies") = grain.copies, Named("lattice") = lattice.step,
      Named("anchor") = lattice.anchor);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_ties(const Rcpp::List& sample) {
  using Rcpp::Named;
  const Ties ties = find_ties(as_sample(sample).rows);
  std::vector<double> values;
  std::vector<double> factors;
  for (const Thinning spike : ties.spikes) {
    values.push_back(spike.value);
    factors.push_back(spike.factor);
  }
  return Rcpp::List::create(
      Named("step") = ties.step, Named("resolution") = ties.resolution,
      Named("copies") = ties.copies, Named("values") = values,
      Named("factors") = factors);
}
