#pragma once

#include <vector>

#include "core/base/matrix.h"

namespace sandpile {

// The asymptotic mean integrated squared error of the H that weights w make
// from the basis: roughness / sqrt(det H) + w' bias_form w / 4.
struct Amise {
  const std::vector<Matrix>& basis;
  Matrix bias_form;
  double roughness;  // The kernel's, over n.
};

// The best weights, by Newton's method; the error is convex in them. Those
// given must make a positive definite H, but its size does not matter.
Matrix minimise(const Amise& amise, Matrix weights);

}  // namespace sandpile
