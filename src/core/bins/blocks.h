#pragma once

#include "core/bins/problem.h"

namespace sandpile {

// The Bayesian blocks of Scargle and others (2013).
Bins bayesian_blocks(const BinProblem& problem);

}  // namespace sandpile
