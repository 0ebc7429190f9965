#pragma once

// The one place that includes Armadillo. It is slow to compile, so headers keep
// to plain vectors. It reports through R, so only the calling thread uses it.

#define ARMA_WARN_LEVEL 0
#include <RcppArmadillo/Lighter>
