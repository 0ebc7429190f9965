#pragma once

#include <vector>

#include "core/bandwidth_matrix/selection.h"

namespace sandpile {

// For normal data, the best H is their covariance times this (Wand and Jones,
// 1995, section 4.7).
double normal_factor(double size, std::size_t columns);

MatrixSelection normal_matrix(const MatrixProblem& problem);

// For each column, the variance under which a kernel would show its rounding.
std::vector<double> least_variances(const JointSample& sample,
                                    const Engine& engine);

}  // namespace sandpile
