#pragma once

#include "core/spline/log_spline.h"

namespace sandpile {

// Levels each peak of a density that `rows` rows would not tell from a shelf:
// the ripples beside a step, and the bump over a lone row in a long tail.
void level_ripples(LogSpline& spline, double rows);

}  // namespace sandpile
