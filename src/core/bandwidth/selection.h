#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/cells/cells.h"
#include "core/kernels/kernel.h"
#include "core/sample/sample.h"

namespace sandpile {

// A chosen bandwidth, and how the choice went.
struct Selection {
  double bw = kNaN;       // The kernel's standard deviation.
  Curve criterion;        // What was searched, against bw.
  double step = 0;        // The step that the data were found to be rounded to.
  bool zero_iqr = false;  // The standard deviation stood in for the IQR.
  bool collapse_avoided = false;  // Ties alone would have given a tiny bw.
  bool at_range_end = false;      // The search found no interior solution.
  std::optional<Cells> cells;     // Left over, for the estimate to reuse.

  // Multiplies every bandwidth.
  void rescale(double factor) {
    bw *= factor;
    for (double& x : criterion.x) x *= factor;
  }
};

// What a selector is given. The sample has at least two distinct values.
struct Problem {
  const Sample& sample;
  const Kernel& kernel;
  const Engine& engine;
  double least_bw = 0;  // Solutions below this are artefacts of rounding.

  Problem with(const Sample& other) const {
    return {other, kernel, engine, least_bw};
  }
};

std::vector<std::string> selector_names();

// Throws std::invalid_argument for an unknown method.
Selection select_bandwidth(const std::string& method, const Problem& problem);

}  // namespace sandpile
