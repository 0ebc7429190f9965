#pragma once

// The one place that includes Armadillo. It is slow to compile, so most sources
// use it through matrix.h. It reports through R, so only the calling thread
// uses it.

#define ARMA_WARN_LEVEL 0
#include <RcppArmadillo/Lighter>
