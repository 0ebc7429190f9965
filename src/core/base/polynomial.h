#pragma once

#include <functional>
#include <vector>

#include "core/base/numeric.h"

namespace sandpile {

// Coefficients, from the constant term up.
using Polynomial = std::vector<double>;

inline double evaluate(const Polynomial& polynomial, double x) {
  double value = 0;
  for (auto term = polynomial.rbegin(); term != polynomial.rend(); ++term)
    value = value * x + *term;
  return value;
}

Polynomial product(const Polynomial& a, const Polynomial& b);
Polynomial derivative(const Polynomial& polynomial);
Polynomial integral(const Polynomial& polynomial);

// The shortest polynomial in x - range.middle(), of degree 19 at most, that
// matches `f`, a smooth function of size about 1, to 14 digits.
Polynomial approximate(const std::function<double(double)>& f, Interval range);

}  // namespace sandpile
