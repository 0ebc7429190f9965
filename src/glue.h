#pragma once

// Conversions between R's objects and the core's. The R side checks what users
// give; the checks here only keep a damaged object from crashing R.

#include <Rcpp/Lighter>
#include <optional>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/base/random.h"
#include "core/base/span.h"
#include "core/cells/cells.h"
#include "core/cells/sketch_runs.h"
#include "core/kde/asymmetric_sums.h"
#include "core/multivariate/joint_sample.h"
#include "core/sample/sample.h"

namespace sandpile::glue {

Engine as_engine(const Rcpp::List& engine);

// The result points into `sample`, and lives no longer.
Rows as_rows(const Rcpp::List& sample);
Sample as_sample(const Rcpp::List& sample);
Rcpp::List wrap_scan(const Sample& sample);

// What the sketch behind a sample knows, if there is one with any finite value.
std::optional<SketchRuns> as_runs(const Rcpp::List& sample);

// These point into their argument, and live no longer.
const double* doubles_of(SEXP x, std::size_t size);
Table as_table(const Rcpp::List& table);
// This has only the rows and their weights, ready to scan.
JointSample as_unscanned(const Rcpp::List& table);
JointSample as_joint_sample(const Rcpp::List& table);

Matrix as_matrix(SEXP x, std::size_t rows, std::size_t columns);
Rcpp::NumericMatrix wrap_matrix(const Matrix& matrix);

// R's own. They may be drawn only while an Rcpp::RNGScope lives.
Random random_numbers();

std::optional<Cells> as_cells(SEXP cells);
Rcpp::RObject wrap_cells(const std::optional<Cells>& cells);

Rcpp::List wrap_curve(const Curve& curve);

inline Interval as_interval(const Rcpp::NumericVector& ends) {
  return {ends.at(0), ends.at(1)};
}

inline Span<const double> view(const Rcpp::NumericVector& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}

inline Span<double> writable(Rcpp::NumericVector& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}

template <class T>
T field(const Rcpp::List& list, const char* name) {
  return Rcpp::as<T>(list[name]);
}

// Nothing, if the list lacks the field or has NULL there.
template <class T>
std::optional<T> optional_field(const Rcpp::List& list, const char* name) {
  if (!list.containsElementNamed(name) || Rf_isNull(list[name]))
    return std::nullopt;
  return field<T>(list, name);
}

// The enumerator whose position among `names` is that of `name`.
template <class Enum>
Enum as_enum(const std::string& name,
             std::initializer_list<const char*> names) {
  const auto* match = std::find(names.begin(), names.end(), name);
  if (match == names.end()) Rcpp::stop("unknown choice: " + name);
  return static_cast<Enum>(match - names.begin());
}

inline Family as_family(const std::string& boundary) {
  return as_enum<Family>(boundary, {"beta", "beta_modified", "gamma"});
}

}  // namespace sandpile::glue
