#pragma once

#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/sample/rows.h"
#include "core/sample/sort.h"

namespace sandpile {

struct Whiskers {
  Interval ends = {kInfinity, -kInfinity};  // Of the values within the fences.
  std::vector<WeightedRow> outside;  // In row order, infinite values too.
};

Whiskers find_whiskers(const Rows& rows, Interval fences, const Engine& engine);

}  // namespace sandpile
