#pragma once

#include "core/sample/rows.h"

namespace sandpile {

// The widest step of which the gaps between values are all multiples: 1 for
// counts, 0.1 for data with one decimal. It is 0 if there is none. A large
// sample is judged from a probe.
double lattice_step(const Rows& rows);

}  // namespace sandpile
