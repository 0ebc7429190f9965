#pragma once

#include <vector>

#include "core/sample/grain.h"

namespace sandpile {

// Rounding to the nearest step puts an edge inside the end value's block, which
// then looks like a steep soft tail, and makes the fit ring. Where a level run
// of blocks ends in one that is clearly short of rows, this cuts that block to
// the width that its rows would fill. `grain` was found from `lumps`.
void trim_end_blocks(Grain& grain, const std::vector<Lump>& lumps);

}  // namespace sandpile
