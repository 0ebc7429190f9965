#pragma once

#include "core/base/numeric.h"
#include "core/spline/continuum.h"
#include "core/spline/model.h"

namespace sandpile {

struct ChosenModel {
  Model model;
  double dispersion;
};

// Fits with each likely choice of hard edges, and returns the best.
ChosenModel choose_edges(const Continuum& data, Bounds bounds);

}  // namespace sandpile
