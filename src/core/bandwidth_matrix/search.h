#pragma once

#include <cstdint>
#include <functional>

#include "core/bandwidth_matrix/selection.h"
#include "core/base/quasi_newton.h"
#include "core/multivariate/covariance.h"

namespace sandpile {

// A loss at the H that is whitened by `scale`. Its gradient is in S, at the
// identity, for H = root S root'.
using MatrixLoss =
    std::function<Tangent(const Whitening& scale, const Engine& engine)>;

// What the data's units do to a loss, and so what the search must ignore.
enum class UnitsAct : std::uint8_t { as_factor, as_offset };

// The H of least loss, searched from the normal rule's. It is a floor plus
// L L', so it can neither lose rank nor collapse onto ties.
MatrixSelection search_matrix(const MatrixProblem& problem,
                              const MatrixLoss& loss, UnitsAct units);

}  // namespace sandpile
