#pragma once

#include <vector>

#include "core/sample/rows.h"

namespace sandpile {

// Why values repeat in a sample.
struct Ties {
  // The typical gap beside a repeated value; 0 if few values repeat.
  double step = 0;
  // Values repeat at uneven gaps: copies of rows, rather than rounding.
  bool copies = false;
  // Spikes, such as the zeros of rainfall: values far commoner than their
  // neighbours, each with the factor that would bring it down to them.
  std::vector<Thinning> spikes;
};

// Judged from all the rows of a small sample, and from a probe of a large one.
Ties find_ties(const Rows& rows);

}  // namespace sandpile
