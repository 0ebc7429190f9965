#pragma once

#include "core/bandwidth/selection.h"

namespace sandpile {

// Rules that take the data to be roughly normal (Silverman, 1986,
// section 3.4.2).
Selection normal_rule(const Problem& problem);
Selection nrd_rule(const Problem& problem);
Selection nrd0_rule(const Problem& problem);

// No density with this sd needs a larger Gaussian bandwidth (Terrell, 1990).
double oversmoothed(double sd, double n);

}  // namespace sandpile
