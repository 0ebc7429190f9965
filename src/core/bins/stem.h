#pragma once

#include <vector>

#include "core/base/engine.h"
#include "core/sample/sample.h"

namespace sandpile {

struct StemLine {
  double stem;  // -0 for the negative values nearest to 0.
  std::vector<int> leaves;
  double share;  // Of the weight.
};

struct StemDisplay {
  double unit;  // What a leaf of 1 is worth.
  std::vector<StemLine> lines;
};

// The stem-and-leaf display of a sample's finite values, with a leaf for each
// observation. A `scale` of 2 makes it about twice as long. Throws BinRefusal.
StemDisplay stem_and_leaf(const Sample& sample, double scale,
                          const Engine& engine);

}  // namespace sandpile
