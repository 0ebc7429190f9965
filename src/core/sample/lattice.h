#pragma once

#include "core/sample/rows.h"

namespace sandpile {

// The values anchor + k * step.
struct Lattice {
  double step = 0;  // 0 if there is no lattice.
  double anchor = 0;
};

// The widest lattice that the bulk of the rows lie on exactly: a step of 1 for
// counts and 0.1 for data with one decimal, whatever a few other values do. A
// large sample is judged from a probe.
Lattice find_lattice(const Rows& rows);

}  // namespace sandpile
