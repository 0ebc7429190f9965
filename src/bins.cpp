#include "core/bins/rules.h"
#include "core/sample/lattice.h"
#include "core/sample/spread.h"

#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

Closed as_closed(const std::string& closed) {
  return as_enum<Closed>(closed, {"right", "left"});
}

const std::vector<double>& checked(const std::vector<double>& edges) {
  if (edges.size() < 2) Rcpp::stop("a histogram needs two edges");
  return edges;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_cuts(const std::vector<double>& edges,
                             const std::string& closed) {
  return cuts_at(checked(edges), as_closed(closed));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_count_bins(const Rcpp::List& sample,
                                   const std::vector<double>& edges,
                                   const std::string& closed,
                                   const Rcpp::List& engine) {
  return count_bins(as_sample(sample).rows, checked(edges), as_closed(closed),
                    as_engine(engine));
}

// [[Rcpp::export(rng = false)]]
double cpp_rule_iqr(const Rcpp::List& sample, const Rcpp::List& engine) {
  return spread_of(as_sample(sample), as_engine(engine)).iqr;
}

// [[Rcpp::export(rng = false)]]
double cpp_lattice_step(const Rcpp::List& sample) {
  return find_lattice(as_sample(sample).rows).step;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_lattice(const Rcpp::List& sample) {
  const Lattice lattice = find_lattice(as_sample(sample).rows);
  return Rcpp::List::create(Rcpp::Named("step") = lattice.step,
                            Rcpp::Named("anchor") = lattice.anchor);
}

// [[Rcpp::export(rng = false)]]
double cpp_plug_in_width(const Rcpp::List& sample, double sd,
                         const Rcpp::List& engine) {
  return plug_in_width(as_sample(sample), sd, as_engine(engine));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_histogram_risks(const Rcpp::NumericVector& values,
                                        const Rcpp::NumericVector& shares,
                                        const Rcpp::NumericVector& held_out,
                                        double own,
                                        const Rcpp::NumericVector& range,
                                        int most, const std::string& closed,
                                        const Rcpp::List& engine) {
  if (shares.size() != values.size() || held_out.size() != values.size())
    Rcpp::stop("the weights and the data differ in length");
  return histogram_risks(view(values), view(shares), view(held_out), own,
                         as_interval(range), most, as_closed(closed),
                         as_engine(engine));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_bayesian_blocks(const Rcpp::List& sample,
                                        const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  const Sample data = as_sample(sample);
  return bayesian_blocks(tally(data.rows, resources), data.size(), resources);
}
