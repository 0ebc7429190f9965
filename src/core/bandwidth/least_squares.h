#pragma once

#include "core/bandwidth/selection.h"

namespace sandpile {

// Minimises the integral of f^2, less twice the mean of f at each point with
// that point left out (Rudemo, 1982; Bowman, 1984).
Selection least_squares_cv(const Problem& problem);

// Scott and Terrell's (1987) biased cross-validation, for the Gaussian kernel.
Selection biased_cv(const Problem& problem);

}  // namespace sandpile
