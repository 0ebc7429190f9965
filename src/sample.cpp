#include <thread>

#include "core/sample/ecdf.h"
#include "core/sample/quantile.h"
#include "core/sample/tally.h"
#include "glue.h"
#include "long_vector.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

// A copy that is quick, and can be interrupted, however long it is.
Rcpp::NumericVector wrap_long(Span<const double> from, const Engine& engine) {
  Rcpp::NumericVector to = long_vector(from.size());
  double* const out = to.begin();
  for_each_block(engine, Blocks{from.size(), 1 << 19}, [&](const Block& block) {
    std::copy(from.begin() + block.begin, from.begin() + block.end,
              out + block.begin);
  });
  return to;
}

}  // namespace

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
  const Engine resources = as_engine(engine);
  const Tally all = tally(as_sample(sample).rows, resources);
  const Rcpp::NumericVector values = wrap_long(all.values, resources);
  const Rcpp::NumericVector weights = wrap_long(all.weights, resources);
  return Rcpp::List::create(Rcpp::Named("values") = values,
                            Rcpp::Named("weights") = weights);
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

// As findInterval(), without its pass over `sorted` to check the order.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_count_up_to(const Rcpp::NumericVector& points,
                                    const Rcpp::NumericVector& sorted,
                                    const Rcpp::List& engine) {
  Rcpp::NumericVector counts = Rcpp::no_init(points.size());
  const Span<const double> x = view(points);
  const Span<const double> table = view(sorted);
  const Span<double> out = writable(counts);
  for_each_block(
      as_engine(engine), Blocks{x.size(), 1 << 14}, [&](const Block& block) {
        for (std::size_t i = block.begin; i < block.end; ++i) {
          const auto count =
              std::upper_bound(table.begin(), table.end(), x[i]) -
              table.begin();
          out[i] = std::isnan(x[i]) ? x[i] : static_cast<double>(count);
        }
      });
  return counts;
}

// The distinct values, infinite ones too, and the share at or below each.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ecdf(const Rcpp::List& sample, const Rcpp::List& engine) {
  const Sample data = as_sample(sample);
  const std::size_t room = most_steps(data);
  Rcpp::NumericVector values = long_vector(room);
  Rcpp::NumericVector shares = long_vector(room);
  const Engine resources = as_engine(engine);
  const std::size_t steps =
      write_ecdf(data, writable(values), writable(shares), resources);
  if (steps < room) {
    values = wrap_long({values.begin(), steps}, resources);
    shares = wrap_long({shares.begin(), steps}, resources);
  }
  return Rcpp::List::create(Rcpp::Named("x") = values,
                            Rcpp::Named("y") = shares);
}
