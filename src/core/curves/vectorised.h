#pragma once

// This folder works on any estimate, which it knows only as functions. Each
// call may cost a pass over the data, so every algorithm asks for all the
// points of a round at once.

#include <functional>
#include <vector>

namespace sandpile {

// A function's value at each of some points.
using Vectorised =
    std::function<std::vector<double>(const std::vector<double>&)>;

// The continuous part of an estimate, whose area may be under 1.
struct Continuous {
  Vectorised density;
  Vectorised cdf;
};

// Heights that differ by less than this share are equal, as far as an
// estimate's accuracy can tell.
constexpr double kHeightError = 1e-9;

}  // namespace sandpile
