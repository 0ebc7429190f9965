#include "glue.h"

#include <array>
#include <chrono>
#include <cmath>
#include <cstring>

namespace sandpile::glue {
namespace {

using Clock = std::chrono::steady_clock;

// Lets R handle an interrupt or a time limit, and calls `tick` with the share
// done, a few times a second.
class Poll {
 public:
  explicit Poll(SEXP tick) : tick_(tick) {}

  void operator()(double done) {
    if (Clock::now() - last_ < std::chrono::milliseconds(100)) return;
    last_ = Clock::now();
    Rcpp::unwindProtect([] {
      R_CheckUserInterrupt();
      return R_NilValue;
    });
    Rcpp::Function{tick_}(done);
  }

 private:
  SEXP tick_;
  Clock::time_point last_ = Clock::now();
};

Column as_column(SEXP x) {
  const auto size = static_cast<std::size_t>(Rf_xlength(x));
  switch (TYPEOF(x)) {
    case REALSXP:
      return {REAL_RO(x), size,
              Rf_inherits(x, "integer64") == TRUE ? Column::Storage::int64
                                                  : Column::Storage::doubles};
    case INTSXP:
      return {INTEGER_RO(x), size, Column::Storage::int32};
    case LGLSXP:
      return {LOGICAL_RO(x), size, Column::Storage::int32};
    default:
      Rcpp::stop("the data are not numbers");
  }
}

Mass as_mass(const Rcpp::NumericVector& mass) {
  return {mass.at(0), mass.at(1), mass.at(2)};
}

Ties as_ties(const Rcpp::List& ties) {
  // A fit that was saved without a resolution has the step for one.
  const char* finest =
      ties.containsElementNamed("resolution") ? "resolution" : "step";
  Ties result{field<double>(ties, "step"),
              field<double>(ties, finest),
              field<bool>(ties, "copies"),
              {}};
  const auto factors = field<std::vector<double>>(ties, "factors");
  const double* values = doubles_of(ties["values"], factors.size());
  for (std::size_t i = 0; i < factors.size(); ++i)
    result.spikes.push_back({values[i], factors[i]});
  return result;
}

Rcpp::NumericVector wrap_mass(const Mass& mass) {
  return Rcpp::NumericVector::create(
      Rcpp::Named("rows") = mass.rows, Rcpp::Named("weight") = mass.weight,
      Rcpp::Named("squared_weight") = mass.squared_weight);
}

Rcpp::NumericVector wrap_interval(Interval interval) {
  return {interval.lo, interval.hi};
}

}  // namespace

Engine as_engine(const Rcpp::List& engine) {
  const auto wanted = as_enum<Simd>(field<std::string>(engine, "simd"),
                                    {"baseline", "avx2", "avx512"});
  return {field<std::size_t>(engine, "threads"), std::min(wanted, best_simd()),
          Poll(engine["tick"])};
}

Rows as_rows(const Rcpp::List& sample) {
  Rows rows{as_column(sample["values"])};
  SEXP weights = sample["weights"];
  if (!Rf_isNull(weights)) rows.weights = as_column(weights);
  if (rows.weights && rows.weights->size() != rows.values.size()) {
    Rcpp::stop("the weights and the data differ in length");
  }
  rows.weighting = as_enum<Weighting>(field<std::string>(sample, "weighting"),
                                      {"none", "sampling", "frequency"});
  return rows;
}

Sample as_sample(const Rcpp::List& sample) {
  Sample result{as_rows(sample), as_mass(sample["finite"]),
                as_mass(sample["minus_infinity"]),
                as_mass(sample["plus_infinity"])};
  result.rows.weight_scale = field<double>(sample, "weight_scale");
  result.rows.clean = field<bool>(sample, "clean");
  result.range = as_interval(sample["range"]);
  result.mean = field<double>(sample, "mean");
  result.sd = field<double>(sample, "sd");
  result.skewness = field<double>(sample, "skewness");
  if (sample.containsElementNamed("ties")) {
    result.iqr = field<double>(sample, "iqr");
    result.ties = as_ties(sample["ties"]);
  }
  return result;
}

std::optional<SketchRuns> as_runs(const Rcpp::List& sample) {
  const auto cells = optional_field<Rcpp::List>(sample, "sketch");
  if (!cells) return std::nullopt;
  const bool sampled = field<bool>(*cells, "sampled");
  SketchRuns runs{
      field<double>(*cells, "width"),
      field<std::vector<double>>(*cells, "lo"),
      field<std::vector<double>>(*cells, "hi"),
      field<std::vector<double>>(*cells, "weights"),
      field<std::vector<double>>(*cells, sampled ? "rows" : "weights"),
      sampled,
      as_mass((*cells)["finite"]),
      as_mass((*cells)["minus_infinity"]),
      as_mass((*cells)["plus_infinity"])};
  if (runs.hi.size() != runs.size() || runs.weights.size() != runs.size() ||
      runs.counts.size() != runs.size())
    Rcpp::stop("the sketch's cells are damaged");
  if (runs.size() == 0) return std::nullopt;
  return runs;
}

Rcpp::List wrap_scan(const Sample& sample) {
  using Rcpp::Named;
  constexpr std::array<const char*, 3> kWeightings = {"none", "sampling",
                                                      "frequency"};
  return Rcpp::List::create(
      Named("weighting") =
          kWeightings.at(static_cast<std::size_t>(sample.rows.weighting)),
      Named("weight_scale") = sample.rows.weight_scale,
      Named("clean") = sample.rows.clean,
      Named("finite") = wrap_mass(sample.finite),
      Named("minus_infinity") = wrap_mass(sample.minus_infinity),
      Named("plus_infinity") = wrap_mass(sample.plus_infinity),
      Named("n_missing") = sample.missing, Named("size") = sample.size(),
      Named("range") = wrap_interval(sample.range), Named("mean") = sample.mean,
      Named("sd") = sample.sd, Named("skewness") = sample.skewness,
      Named("weight_range") = wrap_interval(sample.weight_range),
      Named("whole_weights") = sample.whole_weights);
}

const double* doubles_of(SEXP x, std::size_t size) {
  if (TYPEOF(x) != REALSXP || static_cast<std::size_t>(Rf_xlength(x)) != size)
    Rcpp::stop("a field has the wrong type or length");
  return REAL_RO(x);
}

Table as_table(const Rcpp::List& table) {
  SEXP values = table["values"];
  if (Rf_isMatrix(values) == FALSE || Rf_xlength(values) == 0)
    Rcpp::stop("the data are not a matrix");
  const auto rows = static_cast<std::size_t>(Rf_nrows(values));
  const auto columns = static_cast<std::size_t>(Rf_ncols(values));
  SEXP shares =
      table.containsElementNamed("shares") ? SEXP{table["shares"]} : R_NilValue;
  return {doubles_of(values, rows * columns), rows, columns,
          Rf_isNull(shares) ? nullptr : doubles_of(shares, rows)};
}

JointSample as_unscanned(const Rcpp::List& table) {
  const Table rows = as_table(table);
  SEXP weights = table["weights"];
  if (Rf_isNull(weights)) return {rows, Weighting::none, nullptr};
  const bool counted = !Rf_isNull(table["weight_type"]) &&
                       field<std::string>(table, "weight_type") == "frequency";
  return {rows, counted ? Weighting::frequency : Weighting::sampling,
          doubles_of(weights, rows.rows)};
}

JointSample as_joint_sample(const Rcpp::List& table) {
  JointSample sample = as_unscanned(table);
  const std::size_t d = sample.columns();
  sample.size = field<double>(table, "size");
  const Matrix ends = as_matrix(table["range"], 2, d);
  for (std::size_t j = 0; j < d; ++j)
    sample.ranges.push_back({ends(0, j), ends(1, j)});
  sample.mean = as_matrix(table["mean"], d, 1).values();
  sample.centre = as_matrix(table["centre"], d, 1).values();
  sample.covariance = as_matrix(table["cov"], d, d);
  return sample;
}

Matrix as_matrix(SEXP x, std::size_t rows, std::size_t columns) {
  return {doubles_of(x, rows * columns), rows, columns};
}

Rcpp::NumericMatrix wrap_matrix(const Matrix& matrix) {
  return {static_cast<int>(matrix.rows()), static_cast<int>(matrix.columns()),
          matrix.data()};
}

Random random_numbers() {
  return {[] { return R::runif(0, 1); },
          [](std::size_t count) {
            return static_cast<std::size_t>(
                R_unif_index(static_cast<double>(count)));
          },
          R::rbinom};
}

std::optional<Cells> as_cells(SEXP cells) {
  if (Rf_isNull(cells)) return std::nullopt;
  const Rcpp::List list(cells);
  Cells result{field<double>(list, "width"),
               field<std::vector<double>>(list, "left"),
               {}};
  const Rcpp::NumericVector moments = list["moments"];
  const auto is_finite = [](double x) { return std::isfinite(x); };
  if (!(result.width > 0) || result.left.empty() ||
      view(moments).size() != kMoments * result.size() ||
      !std::all_of(result.left.begin(), result.left.end(), is_finite) ||
      !std::is_sorted(result.left.begin(), result.left.end())) {
    Rcpp::stop("the fit's cells are damaged");
  }
  result.moments.reserve(result.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    std::copy_n(moments.begin() + i * kMoments, kMoments,
                result.moments.emplace_back().sums.begin());
  }
  return result;
}

Rcpp::RObject wrap_cells(const std::optional<Cells>& cells) {
  if (!cells) return R_NilValue;
  Rcpp::NumericMatrix moments =
      Rcpp::no_init(kMoments, static_cast<int>(cells->size()));
  std::memcpy(moments.begin(), cells->moments.data(),
              cells->size() * sizeof(Moments));
  return Rcpp::wrap(Rcpp::List::create(Rcpp::Named("width") = cells->width,
                                       Rcpp::Named("left") = cells->left,
                                       Rcpp::Named("moments") = moments));
}

Rcpp::List wrap_curve(const Curve& curve) {
  return Rcpp::List::create(Rcpp::Named("x") = curve.x,
                            Rcpp::Named("y") = curve.y);
}

}  // namespace sandpile::glue
