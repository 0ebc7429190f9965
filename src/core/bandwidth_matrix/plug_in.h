#pragma once

#include "core/bandwidth_matrix/selection.h"

namespace sandpile {

// The two-stage plug-in matrix, on sphered data with scalar pilots (Chacón and
// Duong, 2010).
MatrixSelection plug_in_matrix(const MatrixProblem& problem);

}  // namespace sandpile
