#include "core/kde/asymmetric_sums.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

// For some of the `values` behind a beta or gamma kernel estimate, the
// logarithm of its formula there without the `own` share of the weight.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_asymmetric_left_out(const Rcpp::List& fit,
                                            const Rcpp::NumericVector& values,
                                            const Rcpp::NumericVector& own,
                                            const Rcpp::List& engine) {
  const Engine runner = as_engine(engine);
  const Angles angles(as_sample(fit["sample"]), as_interval(fit["bounds"]),
                      runner);
  return AsymmetricSums(angles, as_family(field<std::string>(fit, "boundary")),
                        field<double>(fit, "h"), runner)
      .left_out_logs(view(values), view(own));
}
