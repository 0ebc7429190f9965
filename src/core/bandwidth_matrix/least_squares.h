#pragma once

#include "core/bandwidth_matrix/selection.h"

namespace sandpile {

// Minimises the integral of the squared estimate, less twice its mean at the
// observations that are left out in turn.
MatrixSelection least_squares_matrix(const MatrixProblem& problem);

}  // namespace sandpile
