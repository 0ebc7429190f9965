#include "core/bandwidth_matrix/search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bandwidth_matrix/reference.h"
#include "core/base/errors.h"
#include "core/base/stage.h"

namespace sandpile {
namespace {

// Sizes of L, where the normal rule has the identity. That rule oversmooths all
// but normal data, so the search starts under it.
constexpr double kFirstFactor = 0.8;
constexpr double kLeastFactor = 1e-3;
constexpr double kMostFactor = 100;

// Losses are flat near their minimum. In units of this much of one, the first
// steps have about the right length.
constexpr double kLossUnit = 0.05;
// Just over the sums' rounding. It finds H to about its square root.
constexpr double kLossTolerance = 1e-13;
constexpr int kMostSearchSteps = 500;

// The criterion is reported from half the chosen sds to twice them.
constexpr std::size_t kCriterionPoints = 11;

// The family H = floor + R L L' R', where R R' is the normal rule's matrix. A
// point holds L by columns. A square L, unlike a triangle, descends alike in
// any order of the columns.
class MatrixFamily {
 public:
  explicit MatrixFamily(const MatrixProblem& problem)
      : diagonal_(problem.diagonal), d_(problem.sample.columns()) {
    const Matrix normal = normal_matrix(problem).bandwidth;
    root_ = whitening(normal, problem.sample.centre).root;
    floor_ =
        Matrix::diagonal_from(least_variances(problem.sample, problem.engine)) +
        square(kLeastFactor) * normal;
  }

  Matrix start() const { return as_point(kFirstFactor * Matrix::identity(d_)); }

  Matrix bandwidth_at(const Matrix& point) const {
    return floor_ + outer_square(root_ * as_factor(point));
  }

  bool allows(const Matrix& point) const {
    return std::all_of(point.values().begin(), point.values().end(),
                       [](double x) { return std::abs(x) <= kMostFactor; }) &&
           !any_of(dependent_columns(bandwidth_at(point)));
  }

  // The chain rule, from a MatrixLoss's gradient to that in the point.
  Matrix gradient_at(const Matrix& point, const Whitening& scale,
                     const Matrix& gradient) const {
    const Matrix back = (scale.map * root_).transposed();
    return as_point(2 * mapped(gradient, back) * as_factor(point));
  }

  // Whether, in some direction, H is nearly all floor.
  bool rests_on_floor(const Whitening& scale) const {
    constexpr double kNearlyAll = 0.99;
    return eigensystem(mapped(floor_, scale.map)).values.back() > kNearlyAll;
  }

 private:
  Matrix as_factor(const Matrix& point) const {
    return diagonal_ ? Matrix::diagonal_from(point.values())
                     : Matrix(point.data(), d_, d_);
  }
  Matrix as_point(const Matrix& factor) const {
    return Matrix(diagonal_ ? factor.diagonal() : factor.values());
  }

  bool diagonal_;
  std::size_t d_;
  Matrix root_;
  Matrix floor_;
};

// The number of passes is not known ahead, so progress only nears 1.
double progress_after(int passes) {
  constexpr double kPassesToHalfway = 15;
  return passes / (passes + kPassesToHalfway);
}

}  // namespace

MatrixSelection search_matrix(const MatrixProblem& problem,
                              const MatrixLoss& loss, UnitsAct units) {
  const MatrixFamily family(problem);
  const auto scale_of = [&](const Matrix& bandwidth) {
    return whitening(bandwidth, problem.sample.centre);
  };
  int passes = 0;
  const auto pass = [&](const Whitening& scale) {
    const Interval part{progress_after(passes), progress_after(passes + 1)};
    ++passes;
    return loss(scale, stage_of(problem.engine, part));
  };
  const auto loss_at = [&](const Matrix& point) -> Tangent {
    const Whitening scale = scale_of(family.bandwidth_at(point));
    const Tangent found = pass(scale);
    return {found.value, family.gradient_at(point, scale, found.gradient)};
  };

  // Either way the first loss is taken as of size 1, whatever the data's units.
  const Tangent first = loss_at(family.start());
  if (!std::isfinite(first.value)) throw LimitError("scale");
  const bool relative = units == UnitsAct::as_factor;
  const double origin = relative ? 0 : first.value + 1;
  const double unit = kLossUnit * (relative ? std::abs(first.value) : 1);
  const auto standardised = [&](const Tangent& found) -> Tangent {
    return {(found.value - origin) / unit, 1 / unit * found.gradient};
  };
  const Descent best = descend(
      [&](const Matrix& point) -> Tangent {
        if (!family.allows(point)) return {kInfinity, {}};
        return standardised(loss_at(point));
      },
      family.start(), standardised(first), kLossTolerance, kMostSearchSteps);

  MatrixSelection selection{family.bandwidth_at(best.point)};
  selection.unsettled = !best.settled;
  selection.collapse_avoided =
      family.rests_on_floor(scale_of(selection.bandwidth));
  for (const double power : even_points({-1, 1}, kCriterionPoints)) {
    const double factor = std::exp2(power);
    selection.criterion.x.push_back(factor);
    selection.criterion.y.push_back(
        pass(scale_of(square(factor) * selection.bandwidth)).value);
  }
  return selection;
}

}  // namespace sandpile
