#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/spline/continuum.h"

namespace sandpile {

// What the density may not reach beyond.
struct Bounds {
  Interval limits;
  // If the user gave them, a hard end lies on its limit and nowhere else.
  bool given;
};

// The knots of a spline: close together where the data are, whatever their
// scale there, and never close enough to resolve rounding.
struct Mesh {
  std::vector<double> knots;
  // A hard end is where the density stops short. A soft one lies far enough
  // beyond the data for it to have died away.
  Ends<bool> hard;
  Interval support;
  // About the share of the mass that an interval holds in the bulk.
  double share;

  std::size_t intervals() const { return knots.size() - 1; }
  double width(std::size_t j) const { return knots[j + 1] - knots[j]; }
};

// Where soft ends would be, were there no bounds.
Interval soft_ends(const Continuum& data);

Mesh make_mesh(const Continuum& data, Ends<bool> hard, Bounds bounds);

}  // namespace sandpile
