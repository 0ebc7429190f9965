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

// The sum that is climbed. Each thread needs its own copy.
struct Terrain {
  const Tree& tree;
  const Kernel& kernel;
  const Whitening& scale;
  Mirrors mirrors;
  Simd simd;

  // The point of the same height within the bounds.
  Matrix folded(const Matrix& z) const {
    if (mirrors.are_absent()) return z;
    Matrix x = in_units(z);
    mirrors.fold(x.data());
    return whitened(x.data());
  }

  // Calls visit(image, signs) for those that matter beside exp(height).
  template <class Visit>
  void for_each_image(const Matrix& z, double height, Visit visit) {
    if (mirrors.are_absent()) return;
    mirrors.for_each_image(in_units(z).data(),
                           height + std::log(kFineSumTolerance),
                           [&](const double* image, const double* signs) {
                             visit(whitened(image), signs);
                           });
  }

  double height_at(const Matrix& z, double tolerance) {
    const auto plain = [&](const Matrix& point) {
      return log_sum(tree, kernel, point.data(), {}, tolerance, simd);
    };
    double height = plain(z);
    for_each_image(z, height,
                   [&](const Matrix& image, const double* /*signs*/) {
                     height = log_of_sum(height, plain(image));
                   });
    return height;
  }

  Matrix in_units(const Matrix& z) const {
    return applied(scale.root, z.data());
  }
  Matrix whitened(const double* x) const { return applied(scale.map, x); }

  // Matrix's own product is for the calling thread only.
  static Matrix applied(const Matrix& map, const double* x) {
    Matrix result(map.rows(), 1);
    for (std::size_t j = 0; j < map.columns(); ++j) {
      for (std::size_t i = 0; i < map.rows(); ++i)
        result[i] += map(i, j) * x[j];
    }
    return result;
  }
};

// The derivatives of a Gaussian sum at a point, as shares of that sum.
struct Slopes {
  Matrix gradient;
  Matrix hessian;
  // The most that the logarithm can bend down, which is 1 unless mirrors turn a
  // tilted kernel.
  double most_bend;
};

Slopes slopes_at(Terrain& terrain, FeatureSums& sums, const Matrix& z,
                 double height) {
  const std::size_t d = z.size();
  const Matrix identity = Matrix::identity(d);
  // Returns the point's share of the sum too.
  const auto plain = [&](const Matrix& point) {
    std::vector<double> moments((d + 1) * (d + 1));
    sums.add(point.data(), {}, 1, height);
    sums.drain_into(moments);
    const Matrix squares =
        Matrix(moments.data(), d + 1, d + 1).without_first_row_and_column();
    return std::pair{Slopes{Matrix(moments.data() + 1, d, 1),
                            squares - moments[0] * identity, 1},
                     moments[0]};
  };
  Slopes total = plain(z).first;
  Matrix bends = identity;
  terrain.for_each_image(
      z, height, [&](const Matrix& image, const double* signs) {
        const auto [part, share] = plain(image);
        const Matrix back =
            (terrain.scale.map * Matrix::diagonal_from({signs, signs + d}) *
             terrain.scale.root)
                .transposed();
        total.gradient = total.gradient + back * part.gradient;
        total.hessian = total.hessian + mapped(part.hessian, back);
        bends.add_multiple(share, outer_square(back) - identity);
      });
  if (!terrain.mirrors.are_absent())
    total.most_bend = eigensystem(bends).values.back();
  return total;
}

// Null if there is none.
const Matrix* top_beside(const Matrix& z, const std::vector<Matrix>& tops) {
  constexpr double kBeside = 0.02;  // In bandwidths: too close to be two modes.
  for (const Matrix& top : tops) {
    double distance = 0;
    for (std::size_t j = 0; j < z.size(); ++j)
      distance += square(z[j] - top[j]);
    if (distance < square(kBeside)) return &top;
  }
  return nullptr;
}

// The gradient of the log-density is the mean offset to the data, and its
// Hessian is their covariance less the identity. So the mean shift, which
// always climbs, is tried beside Newton's step, which converges fast.
// It stops early on coming close to one of the `known` tops.
void climb_by_newton(Terrain& terrain, FeatureSums& sums,
                     const std::vector<Matrix>& known, const Engine& engine,
                     Matrix& z) {
  constexpr int kMostRounds = 500;  // Tens are usual, even along a ridge.
  // Where the curve is flat or convex, Newton's step is as if it bent this
  // much.
  constexpr double kLeastBend = 1e-3;
  constexpr double kArrived = 1e-7;  // In bandwidths.
  constexpr double kFlat = 1e-6;     // Less upward bend is not a saddle.

  const std::size_t d = z.size();
  const auto height_at = [&](const Matrix& point) {
    return terrain.height_at(point, kFineSumTolerance);
  };
  double height = height_at(z);
  for (int round = 0; round < kMostRounds && std::isfinite(height); ++round) {
    engine.poll(0);
    if (const Matrix* top = top_beside(z, known)) {
      z = *top;
      return;
    }
    const Slopes slopes = slopes_at(terrain, sums, z, height);
    const Eigensystem curve =
        eigensystem(slopes.hessian - outer_square(slopes.gradient));

    Matrix along_axes = curve.vectors.transposed() * slopes.gradient;
    for (std::size_t j = 0; j < d; ++j)
      along_axes[j] /= std::max(-curve.values[j], kLeastBend);
    Matrix step = curve.vectors * along_axes;
    if (norm(step) < kArrived) {
      if (curve.values.back() <= kFlat) return;
      step = kProbingStep * curve.vectors.column(d - 1);  // Off a saddle.
    }
    const Matrix next =
        terrain.folded(z + 1 / std::max(norm(step), 1.0) * step);
    const double tried = height_at(next);
    const bool better = tried >= height - kLevel;
    z = better ? next
               : terrain.folded(z + 1 / slopes.most_bend * slopes.gradient);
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

  void move(Terrain terrain) {
    const auto height_at = [&](const Matrix& z) {
      return terrain.height_at(z, kSumTolerance);
    };
    if (std::isnan(height)) height = height_at(point);
    const Climber before = *this;
    for (const double offset : {step, -step}) {
      for (std::size_t j = 0; j < point.size(); ++j) {
        Matrix z = before.point;
        z[j] += offset;
        z = terrain.folded(z);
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

std::vector<Matrix> ascend_gaussian(const Table& data, const Whitening& scale,
                                    const Mirrors& mirrors, const Table& starts,
                                    const Engine& engine) {
  const Tree tree(scale.view(data), all_rows(data.rows), engine);
  Terrain terrain{tree, kernel_named("gaussian"), scale, mirrors, engine.simd};
  FeatureSums sums(tree, Features::linear, engine.simd);
  std::vector<Matrix> tops;
  for (std::size_t i = 0; i < starts.rows; ++i) {
    const double done =
        static_cast<double>(i) / static_cast<double>(starts.rows);
    Matrix z = terrain.folded(point_at(scale.view(starts), i));
    climb_by_newton(terrain, sums, tops, stage_at(engine, done), z);
    tops.push_back(std::move(z));
  }
  return tops;
}

std::vector<Matrix> ascend_along_axes(const Table& data, const Whitening& scale,
                                      const Mirrors& mirrors,
                                      const Kernel& kernel, const Table& starts,
                                      const Engine& engine) {
  constexpr int kMostMoves = 300;     // Enough to cross 25 bandwidths.
  constexpr double kUsualMoves = 40;  // For the progress bar.
  const Tree tree(scale.view(data), all_rows(data.rows), stage_at(engine, 0));
  const Terrain terrain{tree, kernel, scale, mirrors, engine.simd};
  std::vector<Climber> climbers;
  climbers.reserve(starts.rows);
  for (std::size_t i = 0; i < starts.rows; ++i)
    climbers.push_back({terrain.folded(point_at(scale.view(starts), i))});

  // One move at a time, since a whole climb may be too long to wait for.
  RowList open = all_rows(climbers.size());
  for (int moves = 0; moves < kMostMoves && !open.empty(); ++moves) {
    const Engine stage = stage_at(engine, moves / (moves + kUsualMoves));
    for_each_block(stage, Blocks{open.size(), 1}, [&](const Block& block) {
      climbers[open[block.index]].move(terrain);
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
