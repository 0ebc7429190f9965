#include "core/bandwidth_matrix/search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bandwidth_matrix/reference.h"
#include "core/base/errors.h"
#include "core/base/stage.h"

namespace sandpile {
namespace {

// Sizes of L, where the reference has the identity. The normal rule oversmooths
// all but normal data, so the search starts under it.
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

// The family H = floor + R L L' R', where R R' is a reference matrix. A
// point holds L by columns. A square L, unlike a triangle, descends alike in
// any order of the columns.
class MatrixFamily {
 public:
  MatrixFamily(const MatrixProblem& problem, const Matrix& reference,
               const Matrix& rounding)
      : diagonal_(problem.diagonal),
        d_(problem.sample.columns()),
        root_(whitening(reference, problem.sample.centre).root),
        least_(square(kLeastFactor) * reference),
        floor_(rounding + least_) {}

  // Makes the H at a point the reference, so that the loss is about as curved
  // in every direction from it. Returns where that H now lies.
  Matrix rescale_at(const Matrix& point) {
    const Whitening scale = whitening(bandwidth_at(point), {});
    const Matrix factor = scale.map * root_ * as_factor(point);
    root_ = scale.root;
    return as_point(factor);
  }

  // Scales L, which rescale_at() must have given, as the EM algorithm would for
  // a likelihood with this gradient: by the root of the offsets' covariance.
  Matrix stretched(const Matrix& point, const Matrix& gradient) const {
    // Of a variance. Other losses promise no positive covariance.
    constexpr Interval kStretches = {1.0 / 16, 1000};
    Eigensystem axes =
        eigensystem(diagonal_ ? gradient.diagonal_part() : gradient);
    for (double& value : axes.values)
      value =
          std::sqrt(std::clamp(1 - 2 * value, kStretches.lo, kStretches.hi));
    return as_point(mapped(Matrix::diagonal_from(axes.values), axes.vectors) *
                    as_factor(point));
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

  // Whether, in some direction, H is mostly the floor that the reference sets.
  bool is_far_under_reference(const Whitening& scale) const {
    return eigensystem(mapped(least_, scale.map)).values.back() > 0.5;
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
  Matrix least_;
  Matrix floor_;
};

// The number of passes is not known ahead, so progress only nears 1.
double progress_after(int passes) {
  constexpr double kPassesToHalfway = 15;
  return passes / (passes + kPassesToHalfway);
}

// Nearer to losing rank than this, a search was stopped by rounding.
bool is_nearly_flat(const Matrix& bandwidth) {
  constexpr double kFlat = 1e-9;
  return !cholesky(bandwidth - kFlat * bandwidth.diagonal_part());
}

class MatrixSearch {
 public:
  MatrixSearch(const MatrixProblem& problem, const MatrixLoss& loss,
               UnitsAct units)
      : problem_(problem),
        loss_(loss),
        units_(units),
        rounding_(Matrix::diagonal_from(
            least_variances(problem.sample, problem.engine))) {}

  MatrixSelection select() {
    auto [family, point] = rough_optimum();
    point = family.rescale_at(point);
    const Descent best = descend_from(family, point);
    MatrixSelection selection{family.bandwidth_at(best.point)};
    selection.has_collapsed = has_collapsed_;
    if (has_collapsed_) return selection;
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

 private:
  struct Candidate {
    MatrixFamily family;
    Matrix point;

    Matrix bandwidth() const { return family.bandwidth_at(point); }
  };

  Whitening scale_of(const Matrix& bandwidth) const {
    return whitening(bandwidth, problem_.sample.centre);
  }

  Tangent pass(const Whitening& scale) {
    const Interval part{progress_after(passes_), progress_after(passes_ + 1)};
    ++passes_;
    Tangent found = loss_(scale, stage_of(problem_.engine, part));
    if (problem_.collapse && found.value < least_loss_) {
      least_loss_ = found.value;
      has_collapsed_ |=
          eigensystem(mapped(*problem_.collapse, scale.map)).values.back() > 1;
    }
    return found;
  }

  // Steps that multiply H cross orders of magnitude far sooner than steps that
  // add to it, but they crawl near the minimum.
  Candidate rough_search(const Matrix& reference) {
    constexpr double kLeastGain = 0.01;
    MatrixFamily family(problem_, reference, rounding_);
    Matrix point = family.start();
    Tangent here = pass(scale_of(family.bandwidth_at(point)));
    if (!std::isfinite(here.value)) throw LimitError("scale");
    for (int steps = 0; steps < kMostSearchSteps; ++steps) {
      const double size = size_of(here);
      point = family.rescale_at(point);
      const Matrix next = family.stretched(point, 1 / size * here.gradient);
      if (has_collapsed_ || !family.allows(next)) break;
      const Tangent there = pass(scale_of(family.bandwidth_at(next)));
      const double gain = (here.value - there.value) / size;
      if (gain > 0) point = next;
      if (!(gain > kLeastGain)) break;
      here = there;
    }
    return {family, point};
  }

  // What a change in the loss is measured against, whatever the data's units.
  double size_of(const Tangent& loss) const {
    return units_ == UnitsAct::as_factor ? std::abs(loss.value) : 1;
  }

  // Clusters that lie far apart want a kernel under the first floor, and find
  // one above a second. Ties would sink through any number of floors.
  Candidate rough_optimum() {
    const auto has_sunk = [&](const Candidate& found) {
      return found.family.is_far_under_reference(scale_of(found.bandwidth()));
    };
    Candidate first = rough_search(normal_matrix(problem_).bandwidth);
    if (!has_sunk(first) || is_nearly_flat(first.bandwidth())) return first;
    Candidate second = rough_search(first.bandwidth());
    if (has_sunk(second) || is_nearly_flat(second.bandwidth())) return first;
    return second;
  }

  Descent descend_from(const MatrixFamily& family, const Matrix& start) {
    const auto loss_at = [&](const Matrix& point) -> Tangent {
      const Whitening scale = scale_of(family.bandwidth_at(point));
      const Tangent found = pass(scale);
      return {found.value, family.gradient_at(point, scale, found.gradient)};
    };
    // Either way the first loss is taken as of size 1.
    const Tangent first = loss_at(start);
    const double origin = units_ == UnitsAct::as_factor ? 0 : first.value + 1;
    const double unit = kLossUnit * size_of(first);
    const auto standardised = [&](const Tangent& found) -> Tangent {
      return {(found.value - origin) / unit, 1 / unit * found.gradient};
    };
    return descend(
        [&](const Matrix& point) -> Tangent {
          if (has_collapsed_ || !family.allows(point)) return {kInfinity, {}};
          return standardised(loss_at(point));
        },
        start, standardised(first), kLossTolerance, kMostSearchSteps);
  }

  const MatrixProblem& problem_;
  const MatrixLoss& loss_;
  UnitsAct units_;
  Matrix rounding_;
  int passes_ = 0;
  double least_loss_ = kInfinity;
  bool has_collapsed_ = false;
};

}  // namespace

MatrixSelection search_matrix(const MatrixProblem& problem,
                              const MatrixLoss& loss, UnitsAct units) {
  return MatrixSearch(problem, loss, units).select();
}

}  // namespace sandpile
