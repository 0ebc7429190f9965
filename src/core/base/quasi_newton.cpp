#include "core/base/quasi_newton.h"

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

namespace sandpile {
namespace {

// The BFGS estimate of the inverse Hessian. It is kept as the steps that taught
// it, since there are far fewer of those than it has elements.
class InverseHessian {
 public:
  bool is_identity() const { return lessons_.empty(); }
  void forget() { lessons_.clear(); }

  // A step that shows no upward curvature would make the estimate indefinite.
  // Two lessons for each dimension are kept at most, since older ones describe
  // ground that has been left behind.
  void learn(Matrix step, Matrix gradient_change) {
    const double curvature = inner_product(step, gradient_change);
    if (!(curvature > 0) || lessons_.size() == 2 * step.size()) return forget();
    lessons_.push_back(
        {std::move(step), std::move(gradient_change), curvature});
  }

  // The two-loop recursion (Nocedal and Wright, algorithm 7.4).
  Matrix times(Matrix v) const {
    std::vector<double> along(lessons_.size());
    for (std::size_t i = lessons_.size(); i-- > 0;) {
      along[i] = inner_product(lessons_[i].step, v) / lessons_[i].curvature;
      v.add_multiple(-along[i], lessons_[i].change);
    }
    for (std::size_t i = 0; i < lessons_.size(); ++i) {
      const Lesson& lesson = lessons_[i];
      const double back = inner_product(lesson.change, v) / lesson.curvature;
      v.add_multiple(along[i] - back, lesson.step);
    }
    return v;
  }

 private:
  struct Lesson {
    Matrix step;
    Matrix change;
    double curvature;
  };
  std::vector<Lesson> lessons_;
};

struct Move {
  Matrix step;
  Tangent there;
};

// Shortens `step` until it gains a fair part of what the slope promises
// (Armijo's rule). There is no move once that promise is under `least_gain`.
std::optional<Move> backtrack(const std::function<Tangent(const Matrix&)>& f,
                              const Matrix& point, const Tangent& here,
                              Matrix step, double least_gain) {
  // The customary values (Nash, 1990, algorithm 21).
  constexpr double kFairPart = 1e-4;
  constexpr double kShortening = 0.2;
  for (double promise = -inner_product(step, here.gradient);
       std::isfinite(promise) && promise > least_gain; promise *= kShortening) {
    Tangent there = f(point + step);
    if (there.value <= here.value - kFairPart * promise)
      return Move{std::move(step), std::move(there)};
    step = kShortening * step;
  }
  return std::nullopt;
}

}  // namespace

Descent descend(const std::function<Tangent(const Matrix&)>& f, Matrix start,
                Tangent at_start, double tolerance, int most_steps) {
  Matrix point = std::move(start);
  Tangent here = std::move(at_start);
  InverseHessian inverse;
  for (int steps = 0; steps < most_steps; ++steps) {
    const double least_gain = tolerance * (std::abs(here.value) + tolerance);
    std::optional<Move> move = backtrack(
        f, point, here, inverse.times(-1 * here.gradient), least_gain);
    if (move && here.value - move->there.value > least_gain) {
      inverse.learn(move->step, move->there.gradient - here.gradient);
    } else if (inverse.is_identity()) {
      return {point, true};
    } else {
      inverse.forget();
    }
    if (!move) continue;
    point = point + move->step;
    here = std::move(move->there);
  }
  return {point, false};
}

}  // namespace sandpile
