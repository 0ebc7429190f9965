#pragma once

#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/sample/grain.h"
#include "core/spline/log_spline.h"

namespace sandpile {

struct DensityRequest {
  double size;                     // The sample's effective size.
  std::optional<Interval> bounds;  // Without them, hard edges are looked for.
  double smooth;                   // Multiplies the width of what is smoothed.
  AtomRule atoms;
  std::optional<double> least_peak = std::nullopt;  // As for level_ripples().
};

struct DensityEstimate {
  Grain grain;                 // With its atoms, but no other lumps.
  double continuous_mass = 0;  // On the scale of the atoms'.
  // The rest describe the continuous part, if there is one.
  std::optional<LogSpline> spline = std::nullopt;
  Interval range = {kNaN, kNaN};  // Of its rows, with rounding undone.
  double edf = 0;
  double size = 0;  // In independent rows.
  // How many rows are worth one independent one.
  double dispersion = 1;
};

// Point masses, and a penalised log-spline for the rest. `lumps` are as
// find_grain() wants them.
DensityEstimate estimate_density(std::vector<Lump> lumps,
                                 const DensityRequest& request,
                                 const Engine& engine = {});

// The points that draw the continuous part, over the data and most of the
// tails, with its log-density there. Empty if there is no such part.
Curve log_outline(const DensityEstimate& estimate);

}  // namespace sandpile
