#pragma once

#include <vector>

#include "core/sample/tally.h"

namespace sandpile {

// What a column's numbers are, which decides how "missing" would be spelt.
struct Notation {
  double day = 0;  // A day's length among dates or times; 0 for other numbers.
};

// Whether a point mass at `value` is likelier a code than a measurement.
bool is_spelt_as_code(double value, Notation notation);

// The values at the ends of a tally that are spelt as codes for "missing" and
// do not belong with the rest. `step` is that of the lattice, or 0.
std::vector<double> find_codes(const Tally& tally, double step,
                               Notation notation);

}  // namespace sandpile
