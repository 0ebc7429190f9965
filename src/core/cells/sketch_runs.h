#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/sample/quantile.h"
#include "core/sample/sample.h"

namespace sandpile {

// What a sketch knows for certain: the weight of each cell, which lies between
// the cell's lowest and highest values. There is at least one cell.
struct SketchRuns {
  double width;  // Of the cells.
  std::vector<double> lo;
  std::vector<double> hi;
  std::vector<double> weights;
  std::vector<double> counts;  // Of observations.
  bool sampled;  // The weights are sampling weights, and not counts.
  Mass finite;
  Mass minus_infinity;
  Mass plus_infinity;

  std::size_t size() const { return lo.size(); }
  // Does any cell hold several values?
  bool coarse() const { return lo != hi; }
};

// Estimates from a sketch, each with the most by which it can be out.
struct Estimates {
  std::vector<double> values;
  std::vector<double> error_bounds;
};

// As quantiles(), with each cell's weight spread evenly over its run.
Estimates run_quantiles(const SketchRuns& runs, Span<const double> probs,
                        int type, Infinities infinities, const Engine& engine);

// The number of observations below each of the increasing `cuts`, and lastly
// in all. A run that a cut splits is shared by length.
Estimates counts_below(const SketchRuns& runs, const std::vector<double>& cuts);

// The exponent of the narrowest cells, a power of two wide, of which runs with
// these `spans` and numbers of `rows` are sure to occupy little over `most`.
int narrowest_exponent(Span<const double> spans, Span<const double> rows,
                       double most);

}  // namespace sandpile
