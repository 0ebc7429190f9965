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
  std::string solver;     // For "auto": the method whose answer it took.
  Curve criterion;        // What was searched, against bw.
  double step = 0;        // The step that the data were found to be rounded to.
  bool zero_iqr = false;  // The standard deviation stood in for the IQR.
  bool collapse_avoided = false;  // Ties alone would have given a tiny bw.
  bool at_range_end = false;      // The search found no interior solution.
  bool no_fixed_point = false;    // Sheather-Jones stood in for "isj".
  bool finer_detail = false;      // "auto" left real detail unresolved.
  bool flat = false;  // On a circle, the data gave no reason for any hump.
  std::optional<Cells> cells;  // Left over, for the estimate to reuse.

  // Multiplies every bandwidth.
  void rescale(double factor) {
    bw *= factor;
    for (double& x : criterion.x) x *= factor;
  }
};

// How the hold-out method divides the data.
struct Splits {
  std::size_t count = 0;
  double train = 0;
  // Random draws, which are made on the calling thread only.
  double (*binomial)(double trials, double probability) = nullptr;
  double (*uniform)() = nullptr;
};

// What a selector is given. The sample has at least two distinct values.
struct Problem {
  const Sample& sample;
  const Kernel& kernel;
  const Engine& engine;
  Interval bounds = kWholeLine;  // For "auto" alone.
  Splits splits = {};
  double least_bw = 0;        // Solutions below this are artefacts of ties.
  double period = kInfinity;  // On a circle, the values lie within one turn.
  // For "auto": a probe that shows the sample's shape, if its own rows do not.
  const Sample* outline = nullptr;

  Problem with(const Sample& other) const {
    return {other, kernel, engine, bounds, splits, least_bw, period, outline};
  }

  // On a circle, a larger bandwidth would change nothing that shows.
  double widest_bw() const { return period / 2; }
  // No half of a circle holds the data, so a flat estimate may be the best.
  bool goes_round() const { return sample.range.width() > period / 2; }
};

// Turns a Gaussian's bandwidth into the one of `kernel` that smooths alike.
double canonical_factor(const Kernel& kernel);

std::vector<std::string> selector_names();

// Throws std::invalid_argument for an unknown method.
Selection select_bandwidth(const std::string& method, const Problem& problem);

}  // namespace sandpile
