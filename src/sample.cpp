#include <thread>

#include "core/sample/quantile.h"
#include "core/sample/tally.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

// [[Rcpp::export(rng = false)]]
int cpp_simd_level() { return static_cast<int>(best_simd()) + 1; }

// [[Rcpp::export(rng = false)]]
int cpp_core_count() {
  return static_cast<int>(std::thread::hardware_concurrency());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan(const Rcpp::List& sample, const Rcpp::List& engine) {
  return wrap_scan(scan(as_rows(sample), as_engine(engine)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_as_double(const Rcpp::List& sample) {
  const Column values = as_rows(sample).values;
  Rcpp::NumericVector out = Rcpp::no_init(static_cast<R_xlen_t>(values.size()));
  for (std::size_t i = 0; i < values.size(); ++i) {
    writable(out)[i] = std::isnan(values[i]) ? NA_REAL : values[i];
  }
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tally(const Rcpp::List& sample, const Rcpp::List& engine) {
  const Tally all = tally(as_sample(sample).rows, as_engine(engine));
  return Rcpp::List::create(Rcpp::Named("values") = all.values,
                            Rcpp::Named("weights") = all.weights);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_quantiles(const Rcpp::List& sample,
                                  const Rcpp::NumericVector& probs, int type,
                                  bool keep_infinite,
                                  const Rcpp::List& engine) {
  return quantiles(as_sample(sample), view(probs), type,
                   keep_infinite ? Infinities::keep : Infinities::drop,
                   as_engine(engine));
}
