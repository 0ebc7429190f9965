#pragma once

#include "core/base/numeric.h"
#include "core/kde/distribution.h"

namespace sandpile {

// The density over `range`, at points close enough that straight lines between
// them look like it and enclose its area: 512 even points if they do, and
// otherwise more, added where they are needed.
Curve trace_density(Distribution& distribution, Interval range);

// The area under straight lines through the points.
double trapezoid_area(const Curve& curve);

}  // namespace sandpile
