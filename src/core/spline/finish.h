#pragma once

#include "core/base/numeric.h"
#include "core/spline/log_spline.h"

namespace sandpile {

// Makes a fitted spline a density of area 1. It gets exponential tails
// from its last knots to the ends of its support. The rows lie within `data`.
LogSpline finished(LogSpline spline, Interval data);

}  // namespace sandpile
