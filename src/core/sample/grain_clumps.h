#pragma once

#include <vector>

#include "core/sample/grain.h"

namespace sandpile {

// Makes one value of those that differ only as 0.3 and 0.1 + 0.2 do.
void merge_arithmetic_noise(std::vector<Lump>& lumps);

// Where the rows fall into many tight clumps, as jittered or remeasured values
// do, makes one value of each. Returns their typical width, or 0.
double merge_clumps(std::vector<Lump>& lumps);

}  // namespace sandpile
