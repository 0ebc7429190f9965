#include "core/multivariate/ascent.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/stage.h"
#include "core/multivariate/joint_sums.h"

namespace sandpile {
namespace {

// Logarithms of heights that are this close differ only by rounding.
constexpr double kLevel = 1e-12;
// In bandwidths: short enough not to step over a mode.
constexpr double kProbingStep = 0.1;

// The gradient of the log-density is the mean offset to the data, and its
// Hessian is their covariance less the identity. So the mean shift, which
// always climbs, is tried beside Newton's step, which converges fast.
void climb_by_newton(const Tree& tree, FeatureSums& sums, const Engine& engine,
                     Matrix& z) {
  constexpr int kMostRounds = 500;  // Tens are usual, even along a ridge.
  // Where the curve is flat or convex, Newton's step is as if it bent this
  // much.
  constexpr double kLeastBend = 1e-3;
  constexpr double kArrived = 1e-7;  // In bandwidths.
  constexpr double kFlat = 1e-6;     // Less upward bend is not a saddle.

  const std::size_t d = z.size();
  const Kernel& gaussian = kernel_named("gaussian");
  const auto height_at = [&](const Matrix& point) {
    return log_sum(tree, gaussian, point.data(), {}, kFineSumTolerance,
                   engine.simd);
  };
  double height = height_at(z);
  for (int round = 0; round < kMostRounds && std::isfinite(height); ++round) {
    engine.poll(0);
    std::vector<double> moments((d + 1) * (d + 1));
    sums.add(z.data(), {}, 1, height);
    sums.drain_into(moments);
    const Matrix shift(moments.data() + 1, d, 1);
    const Eigensystem spread = eigensystem(
        Matrix(moments.data(), d + 1, d + 1).without_first_row_and_column() -
        outer_square(shift));

    Matrix along_axes = spread.vectors.transposed() * shift;
    for (std::size_t j = 0; j < d; ++j)
      along_axes[j] /= std::clamp(1 - spread.values[j], kLeastBend, 1.0);
    Matrix step = spread.vectors * along_axes;
    if (norm(step) < kArrived) {
      if (spread.values.back() <= 1 + kFlat) return;
      step = kProbingStep * spread.vectors.column(d - 1);  // Off a saddle.
    }
    step = 1 / std::max(norm(step), 1.0) * step;
    const double tried = height_at(z + step);
    const bool better = tried >= height - kLevel;
    z = z + (better ? step : shift);
    height = better ? tried : height_at(z);
  }
}

// Compass search: takes the best step along an axis, or else halves the step.
struct Climber {
  Matrix point;
  double height = kNaN;  // Found at the first move.
  double step = kProbingStep;

  bool has_arrived() const {
    constexpr double kLastStep = 1e-5;  // In bandwidths.
    return step <= kLastStep;
  }

  void move(const Tree& tree, const Kernel& kernel, Simd simd) {
    const auto height_at = [&](const Matrix& z) {
      return log_sum(tree, kernel, z.data(), {}, kSumTolerance, simd);
    };
    if (std::isnan(height)) height = height_at(point);
    const Climber before = *this;
    for (const double offset : {step, -step}) {
      for (std::size_t j = 0; j < point.size(); ++j) {
        Matrix z = before.point;
        z[j] += offset;
        const double tried = height_at(z);
        if (!(tried > height + kLevel)) continue;
        point = std::move(z);
        height = tried;
      }
    }
    if (!(height > before.height)) step /= 2;
  }
};

Matrix point_at(const Cloud& cloud, std::size_t row) {
  Matrix z(cloud.columns(), 1);
  cloud.read(row, z.data());
  return z;
}

}  // namespace

std::vector<Matrix> ascend_gaussian(const Cloud& data, const Cloud& starts,
                                    const Engine& engine) {
  const Tree tree(data, all_rows(data.rows()), engine);
  FeatureSums sums(tree, Features::linear, engine.simd);
  std::vector<Matrix> tops;
  for (std::size_t i = 0; i < starts.rows(); ++i) {
    const double done =
        static_cast<double>(i) / static_cast<double>(starts.rows());
    climb_by_newton(tree, sums, stage_at(engine, done),
                    tops.emplace_back(point_at(starts, i)));
  }
  return tops;
}

std::vector<Matrix> ascend_along_axes(const Cloud& data, const Kernel& kernel,
                                      const Cloud& starts,
                                      const Engine& engine) {
  constexpr int kMostMoves = 300;     // Enough to cross 25 bandwidths.
  constexpr double kUsualMoves = 40;  // For the progress bar.
  const Tree tree(data, all_rows(data.rows()), stage_at(engine, 0));
  std::vector<Climber> climbers;
  climbers.reserve(starts.rows());
  for (std::size_t i = 0; i < starts.rows(); ++i)
    climbers.push_back({point_at(starts, i)});

  // One move at a time, since a whole climb may be too long to wait for.
  RowList open = all_rows(climbers.size());
  for (int moves = 0; moves < kMostMoves && !open.empty(); ++moves) {
    const Engine stage = stage_at(engine, moves / (moves + kUsualMoves));
    for_each_block(stage, Blocks{open.size(), 1}, [&](const Block& block) {
      climbers[open[block.index]].move(tree, kernel, engine.simd);
    });
    open.erase(std::remove_if(
                   open.begin(), open.end(),
                   [&](std::size_t i) { return climbers[i].has_arrived(); }),
               open.end());
  }
  std::stable_sort(
      climbers.begin(), climbers.end(),
      [](const Climber& a, const Climber& b) { return a.height > b.height; });
  std::vector<Matrix> tops;
  tops.reserve(climbers.size());
  for (Climber& climber : climbers) tops.push_back(std::move(climber.point));
  return tops;
}

}  // namespace sandpile
