#include "core/bandwidth_matrix/least_squares.h"

#include <cmath>
#include <utility>
#include <vector>

#include "core/bandwidth_matrix/outskirts.h"
#include "core/bandwidth_matrix/reference.h"
#include "core/bandwidth_matrix/search.h"
#include "core/base/shares.h"
#include "core/base/stage.h"
#include "core/multivariate/joint_sums.h"

namespace sandpile {
namespace {

// Leaving an observation out scales the other shares up. So in the sum over
// pairs, the row that is left out has its share over 1 - its own share.
struct LeftOutWeights {
  double total = 0;
  double self_pairs = 0;       // The weight of observations with themselves.
  std::vector<double> shares;  // Empty if they are the scored rows'.

  LeftOutWeights(const JointSample& sample, const Table& scored) {
    std::vector<double> weights(sample.rows());
    long double own_pairs = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      weights[i] = scored.share(i) / (1 - sample.own_share(i));
      own_pairs += weights[i] * sample.own_share(i);
    }
    total = total_of(weights);
    self_pairs = static_cast<double>(own_pairs);
    if (!sample.is_counted() && scored.shares != nullptr)
      shares = shares_of(std::move(weights));
  }
};

}  // namespace

MatrixSelection least_squares_matrix(const MatrixProblem& problem) {
  const JointSample& sample = problem.sample;
  const auto d = static_cast<double>(sample.columns());
  const ScoredRows scored = scored_rows(sample.table, most_scored(sample));
  const Table outer = scored.applied_to(sample.table);
  const LeftOutWeights weights(sample, outer);
  Table left_out = outer;
  if (!weights.shares.empty()) left_out.shares = weights.shares.data();

  // Far rows count for little in the loss, so they must not set the search's
  // scale either.
  const JointSample inner = inner_rows(sample, problem.engine);
  const MatrixProblem guide = problem.with(inner);
  // The loss is in units of the normal rule's peak, so that no power overflows.
  const double reference =
      whitening(normal_matrix(guide).bandwidth, sample.centre).log_det;
  const auto loss = [&](const Whitening& scale, const Engine& engine) {
    const auto pairs = [&](const Matrix& map, const Table& rows,
                           Interval part) {
      const Cloud data{sample.table, scale.centre.data(), map.data()};
      const Cloud same_rows{rows, data.centre, data.map};
      const Engine stage = stage_of(engine, part);
      return scored.only.empty()
                 ? pair_features(data, same_rows, Features::linear, stage)
                 : mean_features(data, {same_rows, nullptr, scored.only},
                                 stage);
    };
    // The kernel's convolution with itself has twice its covariance.
    const Matrix squared =
        std::exp2(-d / 2) * pairs(1 / kSqrt2 * scale.map, outer, {0, 0.5});
    Matrix crossed = weights.total * pairs(scale.map, left_out, {0.5, 1});
    crossed[0] -= weights.self_pairs;
    const Matrix sums =
        std::exp(reference - scale.log_det) * (squared - 2 * crossed);
    return Tangent{sums[0],
                   0.5 * (sums.without_first_row_and_column() -
                          sums[0] * Matrix::identity(sample.columns()))};
  };

  MatrixSelection selection = search_matrix(guide, loss, UnitsAct::as_factor);
  selection.scored_rows = scored.only.size();
  const double peak = std::exp(-reference - d / 2 * std::log(2 * kPi));
  for (double& value : selection.criterion.y) value *= peak;
  return selection;
}

}  // namespace sandpile
