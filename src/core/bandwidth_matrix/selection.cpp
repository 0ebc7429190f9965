#include "core/bandwidth_matrix/selection.h"

#include <array>
#include <cmath>
#include <stdexcept>

#include "core/bandwidth_matrix/automatic.h"
#include "core/bandwidth_matrix/least_squares.h"
#include "core/bandwidth_matrix/likelihood.h"
#include "core/bandwidth_matrix/plug_in.h"
#include "core/bandwidth_matrix/recording.h"
#include "core/bandwidth_matrix/reference.h"
#include "core/base/stage.h"
#include "core/multivariate/covariance.h"

namespace sandpile {
namespace {

bool can_cross_validate(const JointSample& sample, bool diagonal) {
  return sample.size > static_cast<double>(sample.columns() + 1) &&
         !any_of(sample.constant_columns()) &&
         (diagonal || !any_of(dependent_columns(sample.covariance)));
}

// Cross-validation takes spikes and copies for infinitely narrow peaks. It
// keeps to its definition unless that ends far under its answer without them.
template <MatrixSelection (*Select)(const MatrixProblem&)>
MatrixSelection guarded_from_ties(const MatrixProblem& problem) {
  constexpr double kCollapsedSds = 1.0 / 3;  // As in one dimension.
  const JointSample& sample = problem.sample;
  const Engine& engine = problem.engine;
  const JointSample untied =
      without_piles(sample, ties_by_column(sample, engine), engine);
  // Less than half an observation is rounding.
  if (untied.size > sample.size - 0.5 && untied.rows() == sample.rows())
    return Select(problem);
  if (!can_cross_validate(untied, problem.diagonal)) return Select(problem);

  MatrixSelection safe = Select(
      {untied, stage_of(engine, {0, 0.5}), problem.diagonal, problem.splits});
  safe.collapse_avoided = true;
  MatrixSelection plain =
      Select({sample, stage_of(engine, {0.5, 1}), problem.diagonal,
              problem.splits, square(kCollapsedSds) * safe.bandwidth});
  return plain.has_collapsed ? safe : plain;
}

// Each selects for the Gaussian kernel.
struct MatrixMethod {
  const char* name;
  MatrixSelection (*select)(const MatrixProblem&);
};

constexpr std::array<MatrixMethod, 6> kMatrixMethods = {{
    {"auto", automatic_matrix},
    {"normal", normal_matrix},
    {"plugin", plug_in_matrix},
    {"lscv", guarded_from_ties<least_squares_matrix>},
    {"mlcv", guarded_from_ties<likelihood_matrix>},
    {"holdout", guarded_from_ties<hold_out_matrix>},
}};

// A product kernel's variance over that of the Gaussian which smooths as much.
double canonical_variance(const Kernel& kernel, double d) {
  const auto cost = [](const Kernel& k) { return k.sd() * k.roughness; };
  return std::pow(cost(kernel) / cost(kernel_named("gaussian")),
                  2 * d / (d + 4));
}

}  // namespace

std::vector<std::string> matrix_selector_names() {
  std::vector<std::string> names;
  names.reserve(kMatrixMethods.size());
  for (const MatrixMethod& method : kMatrixMethods)
    names.emplace_back(method.name);
  return names;
}

MatrixSelection select_matrix(const std::string& method, const Kernel& kernel,
                              const MatrixProblem& problem) {
  for (const MatrixMethod& entry : kMatrixMethods) {
    if (entry.name != method) continue;
    MatrixSelection selection = entry.select(problem);
    Matrix& bandwidth = selection.bandwidth;
    mirror_lower_triangle(bandwidth.data(), bandwidth.rows());
    bandwidth =
        canonical_variance(kernel, static_cast<double>(bandwidth.rows())) *
        bandwidth;
    if (selection.solver.empty()) selection.solver = method;
    return selection;
  }
  throw std::invalid_argument("unknown bandwidth method: " + method);
}

}  // namespace sandpile
