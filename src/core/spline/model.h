#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/spline/continuum.h"
#include "core/spline/mesh.h"
#include "core/spline/poisson.h"
#include "core/spline/stiffness.h"

namespace sandpile {

// The data counted on the mesh for one choice of edges, and the fit to them.
struct Model {
  Model(const Continuum& data, Ends<bool> hard, Bounds bounds);

  // How many times noisier than Poisson the counts are about a pliant fit: 1
  // unless clearly more. Clumps that no curve should follow make them so.
  double dispersion() const;

  // Fits with the most probable stiffness, and sets `score`.
  void choose_stiffness(double dispersion);

  Mesh mesh;
  double unit;
  std::vector<double> counts;
  Stiffness stiffness;
  PoissonFit fit;
  double score = -kInfinity;  // The log probability, up to a constant.
};

}  // namespace sandpile
