#include "core/bandwidth_matrix/automatic.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bandwidth_matrix/likelihood.h"
#include "core/bandwidth_matrix/plug_in.h"
#include "core/bandwidth_matrix/reference.h"
#include "core/base/shares.h"
#include "core/multivariate/covariance.h"
#include "core/sample/quantile.h"

namespace sandpile {
namespace {

// Beyond two columns, sums over pairs cost the square of the rows.
constexpr std::size_t kPilotRows = 2000;
// Beyond this, the fourth derivatives are too many to estimate well.
constexpr std::size_t kMostPlugInColumns = 4;

bool has_spread(const JointSample& sample) {
  return sample.size > 1 && !any_of(sample.constant_columns());
}

std::optional<Singularity> singularity_of(const JointSample& sample) {
  Singularity found{sample.rows(), dependent_columns(sample.covariance)};
  if (found.rows > sample.columns() && !any_of(found.dependent))
    return std::nullopt;
  return found;
}

Interval far_fences(const Sample& column, const Engine& engine) {
  // Twice Tukey's "far out": a skewed tail stays in, and a typing error goes.
  constexpr double kFarIqrs = 6;
  const std::vector<double> probs = {0.25, 0.75};
  const auto q = quantiles(column, probs, 7, Infinities::drop, engine);
  if (same_but_for_rounding(q[0], q[1])) return kWholeLine;
  const double reach = kFarIqrs * (q[1] - q[0]);
  return {q[0] - reach, q[1] + reach};
}

// One far row can set the covariance, and through it every pilot.
JointSample without_far_rows(const JointSample& sample, const Engine& engine) {
  std::optional<RowList> near;
  for (std::size_t j = 0; j < sample.columns(); ++j) {
    const Interval fences = far_fences(sample.column(j, engine), engine);
    const auto is_far = [&](double x) {
      return x < fences.lo || x > fences.hi;
    };
    if (!is_far(sample.ranges[j].lo) && !is_far(sample.ranges[j].hi)) continue;
    if (!near) near = all_rows(sample.rows());
    const double* x = sample.table.column(j);
    near->erase(std::remove_if(near->begin(), near->end(),
                               [&](std::size_t row) { return is_far(x[row]); }),
                near->end());
  }
  // Rows that are most of the data are not strays.
  if (!near || total_of(shares_at(sample.table, *near)) < 0.5) return sample;
  JointSample bulk = subset(sample, *near, engine);
  return has_spread(bulk) ? bulk : sample;
}

// The rows from which H is chosen, to be scaled to the size of the `bulk`.
JointSample pilot_rows(const JointSample& bulk, const Engine& engine) {
  JointSample pilot =
      bulk.columns() == 2 ? bulk : thinned(bulk, kPilotRows, engine);
  // What is rare enough to be thinned away cannot set the shape.
  if (!has_spread(pilot) || singularity_of(pilot))
    pilot.covariance = bulk.covariance.diagonal_part();
  return pilot;
}

MatrixSelection select_on_pilot(const MatrixProblem& problem) {
  const bool few = problem.sample.columns() <= kMostPlugInColumns;
  MatrixSelection selection =
      few ? plug_in_matrix(problem) : shrunk_likelihood_matrix(problem);
  selection.solver = few ? "plugin" : "shrunk";
  return selection;
}

}  // namespace

MatrixSelection automatic_matrix(const MatrixProblem& problem) {
  const Engine& engine = problem.engine;
  const JointSample bulk = without_far_rows(problem.sample, engine);
  std::optional<Singularity> singularity;
  if (!problem.diagonal) singularity = singularity_of(bulk);
  const bool diagonal = problem.diagonal || singularity;

  const JointSample pilot = pilot_rows(bulk, engine);
  MatrixSelection selection;
  if (pilot.size > 1) {
    selection = select_on_pilot({pilot, engine, diagonal});
    const auto d = static_cast<double>(bulk.columns());
    selection.bandwidth =
        std::pow(pilot.size / bulk.size, 2 / (d + 4)) * selection.bandwidth;
  } else {
    // One row has nearly all the weight, and thinning left no other.
    selection = normal_matrix({bulk, engine, diagonal});
    selection.solver = "normal";
  }

  const std::vector<double> least = least_variances(bulk, engine);
  for (std::size_t j = 0; j < least.size(); ++j)
    selection.bandwidth(j, j) = std::max(selection.bandwidth(j, j), least[j]);
  selection.singularity = std::move(singularity);
  return selection;
}

}  // namespace sandpile
