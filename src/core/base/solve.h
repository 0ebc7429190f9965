#pragma once

#include <cmath>
#include <utility>

#include "core/base/numeric.h"

namespace sandpile {

// A root of `f`, to within `tolerance`, in a bracket at whose ends it takes the
// values `at_lo` and `at_hi`, of opposite signs. False position with the
// Illinois rule, and a halving whenever that is slow to shrink the bracket.
template <class Function>
double find_root(Function f, Interval bracket, double at_lo, double at_hi,
                 double tolerance) {
  int last_side = 0;
  double earlier_width = bracket.width();
  for (int step = 1; bracket.width() > tolerance; ++step) {
    double x = bracket.lo + bracket.width() * (at_lo / (at_lo - at_hi));
    if (step % 4 == 0) {
      if (bracket.width() > earlier_width / 2) x = bracket.middle();
      earlier_width = bracket.width();
    }
    if (!(x > bracket.lo && x < bracket.hi)) x = bracket.middle();
    if (!(x > bracket.lo && x < bracket.hi)) break;

    const double value = f(x);
    if (value == 0) return x;
    if ((value > 0) == (at_lo > 0)) {
      bracket.lo = x;
      at_lo = value;
      if (last_side < 0) at_hi /= 2;
      last_side = -1;
    } else {
      bracket.hi = x;
      at_hi = value;
      if (last_side > 0) at_lo /= 2;
      last_side = 1;
    }
  }
  return bracket.middle();
}

// A local minimum of `f`, to within `tolerance`, from three points of which the
// middle one is lowest. Parabolas through the best point and its two
// neighbours, and golden sections where those are slow.
template <class Function>
Point find_minimum(Function f, Point lo, Point best, Point hi,
                   double tolerance) {
  constexpr double kGolden = 0.381966;
  double earlier_step = kInfinity;
  double last_step = kInfinity;
  while (hi.x - lo.x > 3 * tolerance) {
    const double left = best.x - lo.x;
    const double right = hi.x - best.x;
    const double left_pull = right * (lo.y - best.y);
    const double right_pull = left * (hi.y - best.y);
    double step = (right * left_pull - left * right_pull) /
                  (2 * (left_pull + right_pull));
    if (!(std::abs(step) < earlier_step / 2))
      step = kGolden * (right > left ? right : -left);
    if (std::abs(step) < tolerance)
      step = right > left ? tolerance : -tolerance;
    earlier_step = std::exchange(last_step, std::abs(step));

    const Point tried{best.x + step, f(best.x + step)};
    if (tried.y < best.y) {
      (step > 0 ? lo : hi) = std::exchange(best, tried);
    } else {
      (step > 0 ? hi : lo) = tried;
    }
  }
  return best;
}

// The last double of `bracket` where `holds` is false and the first where it is
// true. It must be false at the low end and true at the high end. With a
// `tolerance`, any two such points that are that near will do.
template <class Predicate>
Interval find_switch(Predicate holds, Interval bracket, double tolerance = 0) {
  while (bracket.width() > tolerance) {
    const double x = bracket.middle();
    if (!(x > bracket.lo && x < bracket.hi)) break;
    (holds(x) ? bracket.hi : bracket.lo) = x;
  }
  return bracket;
}

}  // namespace sandpile
