#include "core/classify/calibration.h"
#include "core/classify/left_out.h"
#include "core/classify/tiles.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

Matrix whole_matrix(const Rcpp::NumericMatrix& x) {
  return as_matrix(x, x.nrow(), x.ncol());
}

// R counts from 1.
std::size_t as_index(int number, std::size_t count) {
  if (number < 1 || static_cast<std::size_t>(number) > count)
    Rcpp::stop("no such class or row");
  return number - 1;
}

ClassRows as_class_rows(const Rcpp::List& rows, std::size_t columns) {
  const auto weights = field<std::vector<double>>(rows, "weights");
  return {as_matrix(rows["offsets"], weights.size(), columns), weights,
          as_matrix(rows["mean"], columns, 1), field<double>(rows, "weight")};
}

KernelShape as_kernel_shape(const Rcpp::List& shape, std::size_t columns) {
  return {as_matrix(shape["cov"], columns, columns),
          field<double>(shape, "own"), field<double>(shape, "other")};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_left_out_densities(const Rcpp::List& problem,
                                  const Rcpp::List& shapes,
                                  const std::vector<double>& widths,
                                  const Rcpp::List& engine) {
  const auto columns = field<std::size_t>(problem, "columns");
  const auto given = field<Rcpp::List>(problem, "classes");
  std::vector<ClassRows> classes;
  std::vector<KernelShape> kernels;
  for (R_xlen_t k = 0; k < given.size(); ++k) {
    classes.push_back(as_class_rows(given[k], columns));
    kernels.push_back(as_kernel_shape(shapes.at(k), columns));
  }
  const auto scored = field<Rcpp::List>(problem, "scored");
  const auto labels = field<std::vector<int>>(scored, "labels");
  const auto rows = field<std::vector<int>>(scored, "places");
  const auto gone = field<std::vector<double>>(scored, "gone");
  std::vector<LeftOutRow> targets;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const std::size_t label = as_index(labels[i], classes.size());
    targets.push_back({label,
                       as_index(rows.at(i), classes[label].weights.size()),
                       gone.at(i)});
  }
  Rcpp::List logs;
  for (const Matrix& each :
       left_out_densities(classes, kernels, targets, widths, as_engine(engine)))
    logs.push_back(wrap_matrix(each));
  return logs;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_damped_logs(const Rcpp::NumericMatrix& logs,
                                    double reach) {
  return wrap_matrix(damped_logs(whole_matrix(logs), reach));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_calibrate_logs(const Rcpp::NumericMatrix& logs,
                              const Rcpp::List& scored,
                              const Rcpp::List& engine) {
  Outcomes outcomes{{},
                    field<std::vector<double>>(scored, "shares"),
                    field<std::vector<double>>(scored, "prior"),
                    field<double>(scored, "doubt")};
  for (const int label : field<std::vector<int>>(scored, "labels"))
    outcomes.labels.push_back(as_index(label, outcomes.prior.size()));
  const Calibration best = calibrate_logs(
      as_matrix(logs, outcomes.labels.size(), outcomes.prior.size()), outcomes,
      as_engine(engine).simd);
  return Rcpp::List::create(Rcpp::Named("temperature") = best.temperature,
                            Rcpp::Named("log_loss") = best.log_loss);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_tiled_log_sums(const Rcpp::NumericMatrix& rows,
                                       const std::vector<double>& weights,
                                       const Rcpp::NumericMatrix& points,
                                       const Rcpp::List& engine) {
  return tiled_log_sums(as_matrix(rows, weights.size(), points.ncol()), weights,
                        whole_matrix(points), as_engine(engine));
}
