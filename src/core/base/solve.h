#pragma once

#include <cmath>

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

// The last double of `bracket` where `holds` is false and the first where it is
// true. It must be false at the low end and true at the high end.
template <class Predicate>
Interval find_switch(Predicate holds, Interval bracket) {
  while (true) {
    const double x = bracket.middle();
    if (!(x > bracket.lo && x < bracket.hi)) return bracket;
    (holds(x) ? bracket.hi : bracket.lo) = x;
  }
}

}  // namespace sandpile
