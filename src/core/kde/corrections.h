#pragma once

#include <string>
#include <vector>

#include "core/kde/kde.h"

namespace sandpile {

// The plain estimate at some points within the bounds.
struct PlainValues {
  Kde& kde;
  Interval bounds;
  const std::vector<double>& points;
  const std::vector<double>& values;  // Never 0.
  bool logarithm;
};

// A boundary correction multiplies the plain estimate by a factor, which is 1
// beyond the kernel's reach from the bounds.
struct Correction {
  const char* name;
  std::vector<double> (*log_factors)(const PlainValues&);
  bool folds_mass;  // Its CDF is that of the images, and needs no quadrature.
};

std::vector<std::string> correction_names();

// Throws std::invalid_argument for an unknown name.
const Correction& correction_named(const std::string& name);

// How many times each way the mirror images repeat within the kernel's reach.
int image_repeats(const Kde& kde, Interval bounds);

}  // namespace sandpile
