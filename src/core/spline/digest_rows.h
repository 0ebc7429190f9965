#pragma once

#include <vector>

#include "core/base/engine.h"
#include "core/sample/grain.h"
#include "core/sample/sample.h"

namespace sandpile {

// A lump for each value of a small sample, and the Digest of a large one. That
// takes one pass as a rule, no sort of the whole, and little memory.
std::vector<Lump> digest_rows(const Sample& sample, const Engine& engine);

}  // namespace sandpile
