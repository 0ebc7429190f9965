#pragma once

#include <optional>

#include "core/spline/log_spline.h"

namespace sandpile {

// Levels each peak of a density that `rows` rows would not tell from a shelf:
// the ripples beside a step, and the bump over a lone row in a long tail.
//
// To count peaks rather than draw them, give `least_peak`: the log likelihood
// that each must be worth. One of two equal peaks may then give way.
void level_ripples(LogSpline& spline, double rows,
                   std::optional<double> least_peak);

}  // namespace sandpile
