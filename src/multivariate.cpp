#include "core/multivariate/covariance.h"
#include "core/multivariate/joint_sums.h"
#include "core/multivariate/mirrored_sums.h"
#include "core/multivariate/modes.h"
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

// From a result of mirror_walls().
std::vector<Walls> as_walls(const Rcpp::NumericMatrix& walls,
                            std::size_t columns) {
  const Matrix m = as_matrix(walls, 5, columns);
  std::vector<Walls> result;
  result.reserve(columns);
  for (std::size_t j = 0; j < columns; ++j) {
    result.push_back({{m(0, j), m(1, j)},
                      {m(2, j), m(3, j)},
                      static_cast<std::size_t>(m(4, j))});
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan_table(const Rcpp::List& table, const Rcpp::List& engine) {
  using Rcpp::Named;
  const JointSample given = as_unscanned(table);
  const JointSample sample =
      scan(given.table, given.weights, given.weighting, as_engine(engine));
  Matrix ends(2, sample.columns());
  for (std::size_t j = 0; j < sample.columns(); ++j) {
    ends(0, j) = sample.ranges[j].lo;
    ends(1, j) = sample.ranges[j].hi;
  }
  Rcpp::RObject shares;
  if (const double* first = sample.table.shares)
    shares = Rcpp::NumericVector(first, first + sample.rows());
  const double count =
      sample.is_counted() ? sample.size : static_cast<double>(sample.rows());
  return Rcpp::List::create(
      Named("shares") = shares, Named("n") = count, Named("size") = sample.size,
      Named("range") = wrap_matrix(ends), Named("mean") = sample.mean,
      Named("cov") = wrap_matrix(sample.covariance),
      Named("centre") = sample.centre);
}

// [[Rcpp::export(rng = false)]]
std::vector<bool> cpp_constant_columns(const Rcpp::List& table) {
  return as_joint_sample(table).constant_columns();
}

// [[Rcpp::export(rng = false)]]
std::vector<bool> cpp_dependent_columns(const Rcpp::NumericMatrix& cov) {
  return dependent_columns(as_matrix(cov, cov.nrow(), cov.nrow()));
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
std::vector<double> cpp_mirrored_log_sums(
    const Rcpp::List& table, const Rcpp::List& scale, const Rcpp::List& targets,
    const std::string& kernel, const Rcpp::NumericMatrix& walls, bool tails,
    const Rcpp::List& engine) {
  const Cloud data = as_cloud(table, scale);
  const std::size_t d = data.columns();
  const Whitening whitened{{data.centre, data.centre + d},
                           as_matrix(scale["root"], d, d),
                           {data.map, d, d},
                           field<double>(scale, "log_det")};
  const Kernel& shape = kernel_named(kernel);
  return mirrored_log_sums(data, shape, as_targets(targets, scale, data),
                           {as_walls(walls, d), shape, whitened}, tails,
                           as_engine(engine));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_mirror_positions(double x,
                                         const Rcpp::NumericMatrix& walls) {
  std::vector<Reflection> images;
  reflect(x, as_walls(walls, 1)[0], images);
  std::vector<double> positions;
  positions.reserve(images.size());
  for (const Reflection& image : images) positions.push_back(image.position);
  return positions;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_joint_kde_modes(const Rcpp::List& fit,
                                        const Rcpp::NumericMatrix& walls,
                                        const Rcpp::List& engine) {
  const JointSample sample = as_joint_sample(fit["table"]);
  std::optional<Surface> surface;
  if (fit.containsElementNamed("z") && sample.columns() == 2) {
    const auto x = field<std::vector<double>>(fit, "x");
    const auto y = field<std::vector<double>>(fit, "y");
    surface = Surface{x, y, as_matrix(fit["z"], x.size(), y.size())};
  }
  const Matrix modes = joint_kde_modes(
      sample, kernel_named(field<std::string>(fit, "kernel")),
      as_matrix(fit["H"], sample.columns(), sample.columns()),
      as_walls(walls, sample.columns()), surface, as_engine(engine));
  return wrap_matrix(modes.transposed());
}
