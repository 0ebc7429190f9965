#include "core/multivariate/ascent.h"
#include "core/multivariate/joint_sums.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

// The result points into both lists, and lives no longer.
Cloud as_cloud(const Rcpp::List& table, const Rcpp::List& scale) {
  const Table rows = as_table(table);
  return {rows, doubles_of(scale["centre"], rows.columns),
          doubles_of(scale["map"], rows.columns * rows.columns)};
}

Targets as_targets(const Rcpp::List& targets, const Rcpp::List& scale,
                   const Cloud& data) {
  Targets result{as_cloud(targets, scale)};
  if (targets.containsElementNamed("remaining")) {
    if (result.cloud.rows() != data.rows()) Rcpp::stop("the rows do not match");
    result.remaining = doubles_of(targets["remaining"], data.rows());
  }
  if (targets.containsElementNamed("only")) {
    for (const double row : field<std::vector<double>>(targets, "only"))
      result.only.push_back(static_cast<std::size_t>(row) - 1);
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_table_moments(const Rcpp::List& table,
                             const Rcpp::List& engine) {
  const TableMoments moments = moments_of(as_table(table), as_engine(engine));
  std::vector<double> ends;
  for (const Interval range : moments.ranges)
    ends.insert(ends.end(), {range.lo, range.hi});
  return Rcpp::List::create(Rcpp::Named("range") = ends,
                            Rcpp::Named("mean") = moments.mean,
                            Rcpp::Named("cov") = moments.covariance);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_log_sums(const Rcpp::List& table,
                                 const Rcpp::List& scale,
                                 const Rcpp::List& targets,
                                 const std::string& kernel, bool tails,
                                 const Rcpp::List& engine) {
  const Cloud data = as_cloud(table, scale);
  return log_sums(data, kernel_named(kernel), as_targets(targets, scale, data),
                  tails, as_engine(engine));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_pair_features(const Rcpp::List& table,
                                      const Rcpp::List& scale,
                                      SEXP other_shares,
                                      const std::string& features,
                                      const Rcpp::List& engine) {
  const Cloud data = as_cloud(table, scale);
  Cloud other = data;
  if (!Rf_isNull(other_shares))
    other.table.shares = doubles_of(other_shares, data.rows());
  return pair_features(
      data, other,
      as_enum<Features>(features, {"linear", "quadratic", "radial"}),
      as_engine(engine));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_joint_likelihood(const Rcpp::List& table,
                                const Rcpp::List& scale,
                                const Rcpp::List& targets,
                                const Rcpp::List& engine) {
  const Cloud data = as_cloud(table, scale);
  const Likelihood found =
      likelihood_at(data, as_targets(targets, scale, data), as_engine(engine));
  return Rcpp::List::create(Rcpp::Named("mean_log_sum") = found.mean_log_sum,
                            Rcpp::Named("features") = found.features);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_ascend(const Rcpp::List& table, const Rcpp::List& scale,
                               const Rcpp::List& starts,
                               const Rcpp::List& engine) {
  return ascend(as_cloud(table, scale), as_cloud(starts, scale),
                as_engine(engine));
}
