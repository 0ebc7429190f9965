#pragma once

#include "core/bandwidth_matrix/selection.h"

namespace sandpile {

// Maximises the mean log-density of the observations, each left out in turn.
MatrixSelection likelihood_matrix(const MatrixProblem& problem);

// Maximises that of the observations held out from random splits.
MatrixSelection hold_out_matrix(const MatrixProblem& problem);

// Among many columns, the data can choose the kernel's size but not its shape.
// That is the covariance, shrunk towards its diagonal.
MatrixSelection shrunk_likelihood_matrix(const MatrixProblem& problem);

}  // namespace sandpile
