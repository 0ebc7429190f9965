#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/spline/mesh.h"
#include "core/spline/poisson.h"

namespace sandpile {

// A mixture of normal densities, fitted to the counts in a mesh's cells.
struct Bells {
  std::vector<double> means;  // Of the counts.
  double gain;                // In log likelihood, over the spline.
  double parameters;          // With one for the area, as a spline's edf has.
};

// The mixture whose gain, less `cost` for each parameter, is greatest among
// those that EM reaches from the humps of `fit`.
std::optional<Bells> best_bells(const Mesh& mesh, const PoissonFit& fit,
                                double cost, const Engine& engine);

}  // namespace sandpile
