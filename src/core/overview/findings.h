#pragma once

#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/overview/codes.h"
#include "core/sample/grain.h"
#include "core/sample/tally.h"

namespace sandpile {

// What deserves a look among some finite values.
struct Findings {
  Tally codes;
  Tally masses;
  Tally strays;
  double step = 0;  // Of the lattice; 0 if there is none.
  double heap_unit = 0;
  double heap_share = 0;
  // The values that are none of the above, and the same as a few thousand
  // lumps.
  Tally rest;
  std::vector<Lump> lumps;
};

// Looks for codes as well.
Findings examine(Tally tally, Notation notation, const Engine& engine);

// For some of a column's rows, which may be too few to show for themselves the
// codes and point masses of the `whole`.
Findings examine_part(Tally tally, const Findings& whole);

// The humps of the rest that chance would not explain; NaN if it has too few
// values to show a shape.
double count_humps(const Findings& findings);

}  // namespace sandpile
