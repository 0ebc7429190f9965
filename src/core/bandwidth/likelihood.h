#pragma once

#include "core/bandwidth/selection.h"

namespace sandpile {

// Maximises the mean log-density at each point, with that point left out.
Selection likelihood_cv(const Problem& problem);

// Maximises the mean log-density at held-out points, over random splits.
Selection hold_out(const Problem& problem);

}  // namespace sandpile
