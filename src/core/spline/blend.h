#pragma once

#include <vector>

#include "core/base/engine.h"
#include "core/spline/cubic.h"
#include "core/spline/model.h"

namespace sandpile {

// An average of fits on one mesh.
struct Blend {
  std::vector<Cubic> cubics;
  std::vector<CubicMatrix> covariances;
  double edf = 0;
};

// The model's fit, or a plainer one that does as well, or its average with more
// detailed ones and with a mixture of normals, as far as they earn it. `smooth`
// multiplies the width of the features that it keeps.
Blend blend_fits(const Model& model, bool may_add_detail, double smooth,
                 const Engine& engine);

}  // namespace sandpile
