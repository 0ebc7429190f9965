#pragma once

#include <functional>

#include "core/base/matrix.h"

namespace sandpile {

// A function's value and gradient at a point. An infinite value marks a point
// that is not allowed, and needs no gradient.
struct Tangent {
  double value;
  Matrix gradient;
};

struct Descent {
  Matrix point;
  bool settled;  // False if the steps ran out first.
};

// A local minimum of `f`, by the BFGS method (Nocedal and Wright, 2006, section
// 6.1). It stops when a step straight downhill gains under `tolerance` of the
// value. Points are columns, and `at_start` is f(start), which must be finite.
Descent descend(const std::function<Tangent(const Matrix&)>& f, Matrix start,
                Tangent at_start, double tolerance, int most_steps);

}  // namespace sandpile
