#pragma once

#include "core/bandwidth_matrix/selection.h"

namespace sandpile {

// The plug-in matrix for a few columns, and a shrunk covariance for more. Far
// rows, rounding and dependent columns are allowed for.
MatrixSelection automatic_matrix(const MatrixProblem& problem);

}  // namespace sandpile
