#include "core/bandwidth_matrix/likelihood.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "core/bandwidth_matrix/outskirts.h"
#include "core/bandwidth_matrix/reference.h"
#include "core/bandwidth_matrix/search.h"
#include "core/base/shares.h"
#include "core/base/solve.h"
#include "core/base/stage.h"
#include "core/multivariate/joint_sums.h"
#include "core/multivariate/unbiased.h"

namespace sandpile {
namespace {

// Rows that make an estimate, and rows on which it is scored.
struct Trial {
  Table fitted;
  Table held;
  ScoredRows scored;
  const double* remaining = nullptr;  // See Targets.
};

// The mean over the trials of the negative log-density of the scored rows.
Tangent likelihood_loss(const std::vector<Trial>& trials,
                        const Whitening& scale, const Engine& engine) {
  const std::size_t d = scale.centre.size();
  const double each = 1 / static_cast<double>(trials.size());
  Tangent loss{scale.log_det + static_cast<double>(d) / 2 * std::log(2 * kPi),
               0.5 * Matrix::identity(d)};
  double done = 0;
  for (const Trial& trial : trials) {
    const Likelihood found =
        likelihood_at(scale.view(trial.fitted),
                      {scale.view(trial.scored.applied_to(trial.held)),
                       trial.remaining, trial.scored.only},
                      stage_of(engine, {done, done + each}));
    loss.value -= each * found.mean_log_sum;
    loss.gradient.add_multiple(-each / 2,
                               found.features.without_first_row_and_column());
    done += each;
  }
  return loss;
}

// `shift` is added to the criterion, which is the mean log-density.
MatrixSelection likeliest_matrix(const MatrixProblem& problem,
                                 const std::vector<Trial>& trials,
                                 double shift) {
  MatrixSelection selection = search_matrix(
      problem,
      [&](const Whitening& scale, const Engine& engine) {
        return likelihood_loss(trials, scale, engine);
      },
      UnitsAct::as_offset);
  for (double& value : selection.criterion.y) value = shift - value;
  for (const Trial& trial : trials)
    selection.scored_rows += trial.scored.only.size();
  return selection;
}

// How many of each row's observations are drawn for training.
std::vector<double> training_counts(const std::vector<double>& counts,
                                    const RandomSplits& splits,
                                    const Engine& engine) {
  // More observations than this are not listed, but each tossed for. Their
  // number in training is then only near the one asked for.
  constexpr double kMostListed = 1e7;
  const double total = total_of(counts);
  std::vector<double> taken(counts.size());
  if (total > kMostListed) {
    for_each_index(engine, counts.size(), [&](std::size_t row) {
      taken[row] = splits.random.binomial(counts[row], splits.train);
    });
    // Neither side may be empty, however extreme the share for training.
    if (total_of(taken) == 0) taken[0] = std::ceil(counts[0] / 2);
    if (taken == counts) taken[0] = std::floor(counts[0] / 2);
    return taken;
  }
  RowList urn;
  for (std::size_t row = 0; row < counts.size(); ++row)
    urn.insert(urn.end(), static_cast<std::size_t>(counts[row]), row);
  const double wanted =
      std::clamp(std::nearbyint(splits.train * total), 1.0, total - 1);
  for_each_index(engine, static_cast<std::size_t>(wanted), [&](std::size_t) {
    std::size_t& drawn = urn[splits.random.index(urn.size())];
    ++taken[drawn];
    drawn = urn.back();
    urn.pop_back();
  });
  return taken;
}

// The table with only `kept` of each row's `counts` of observations.
OwnedTable observations_of(const Table& table,
                           const std::vector<double>& counts,
                           const std::vector<double>& kept) {
  RowList rows;
  std::vector<double> weights;
  for (std::size_t row = 0; row < table.rows; ++row) {
    if (!(kept[row] > 0)) continue;
    rows.push_back(row);
    weights.push_back(table.share(row) / counts[row] * kept[row]);
  }
  OwnedTable part = copy_rows(table, rows);
  part.shares = shares_of(std::move(weights));
  return part;
}

// The covariance, with its off-diagonal weighed against how many numbers it
// has.
Matrix shrunk_covariance(const MatrixProblem& problem) {
  const JointSample& sample = problem.sample;
  const auto d = static_cast<double>(sample.columns());
  const double kept =
      problem.diagonal ? 0 : sample.size / (sample.size + d * (d + 1) / 2);
  const Matrix covariance = unbiased_covariance(sample);
  return kept * covariance + (1 - kept) * covariance.diagonal_part();
}

MatrixSelection left_out_matrix(const MatrixProblem& problem) {
  const JointSample& sample = problem.sample;
  std::vector<double> remaining(sample.rows());
  // The other shares are scaled up to sum to 1, whatever H is.
  double log_scaling = 0;
  for (std::size_t i = 0; i < sample.rows(); ++i) {
    const double own = sample.own_share(i);
    const double rest = sample.table.share(i) - own;
    // Less than half an observation is the subtraction's rounding.
    remaining[i] = rest < own / 2 ? 0 : rest;
    log_scaling -= sample.table.share(i) * std::log1p(-own);
  }
  return likeliest_matrix(
      problem,
      {{sample.table, sample.table,
        scored_rows(sample.table, most_scored(sample)), remaining.data()}},
      log_scaling);
}

MatrixSelection split_matrix(const MatrixProblem& problem) {
  const JointSample& sample = problem.sample;
  std::vector<double> counts(sample.rows(), 1);
  if (sample.is_counted())
    std::copy_n(sample.weights, counts.size(), counts.begin());

  const Engine engine = stage_at(problem.engine, 0);
  std::vector<OwnedTable> parts;
  for (std::size_t split = 0; split < problem.splits.count; ++split) {
    engine.poll(0);
    std::vector<double> kept = training_counts(counts, problem.splits, engine);
    parts.push_back(observations_of(sample.table, counts, kept));
    for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = counts[i] - kept[i];
    parts.push_back(observations_of(sample.table, counts, kept));
  }
  std::vector<Trial> trials;
  // The default split holds out a fifth of the rows.
  const std::size_t most = most_scored(sample) / 5;
  for (std::size_t i = 0; i < parts.size(); i += 2) {
    const Table held = parts[i + 1].view();
    trials.push_back({parts[i].view(), held, scored_rows(held, most)});
  }
  return likeliest_matrix(problem, trials, 0);
}

MatrixSelection select_without_lone_rows(
    const MatrixProblem& problem,
    MatrixSelection (*select)(const MatrixProblem&)) {
  const JointSample rest = without_lone_rows(problem.sample, problem.engine);
  MatrixSelection selection = select(problem.with(rest));
  selection.far_rows = problem.sample.rows() - rest.rows();
  return selection;
}

}  // namespace

MatrixSelection likelihood_matrix(const MatrixProblem& problem) {
  return select_without_lone_rows(problem, left_out_matrix);
}

MatrixSelection hold_out_matrix(const MatrixProblem& problem) {
  return select_without_lone_rows(problem, split_matrix);
}

MatrixSelection shrunk_likelihood_matrix(const MatrixProblem& problem) {
  // Logarithms of multiples of the normal rule's sds: a twentieth, for tight
  // clusters, to over four, for heavy tails.
  constexpr Interval kLogFactors = {-3, 1.5};
  // The golden section of that range, with its longer part above.
  constexpr double kFirstLogFactor = -1.281153;
  // The sds are found to about 1%, far within their sampling error.
  constexpr double kLogTolerance = 0.01 / 3;

  const JointSample& sample = problem.sample;
  const Matrix shape =
      normal_factor(sample.size, sample.columns()) * shrunk_covariance(problem);
  // Copies of a row would vouch for each other, so none of them is left in.
  const OwnedTable distinct = distinct_rows(sample.table);
  const std::vector<double> none(distinct.shares.size());
  const auto loss = [&](double log_factor) {
    const Whitening scale =
        whitening(std::exp(2 * log_factor) * shape, sample.centre);
    const Cloud cloud = scale.view(distinct.view());
    const std::vector<double> logs =
        log_sums(cloud, kernel_named("gaussian"), {cloud, none.data()}, true,
                 problem.engine);
    return static_cast<double>(sample.columns()) * log_factor -
           std::inner_product(logs.begin(), logs.end(), distinct.shares.begin(),
                              0.0);
  };
  const Point best = find_minimum(loss, {kLogFactors.lo, kInfinity},
                                  {kFirstLogFactor, loss(kFirstLogFactor)},
                                  {kLogFactors.hi, kInfinity}, kLogTolerance);
  return {std::exp(2 * best.x) * shape};
}

}  // namespace sandpile
