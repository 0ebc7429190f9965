#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/base/power_sums.h"
#include "core/sample/rows.h"
#include "core/sample/tally.h"

namespace sandpile {

// A moment cell that also knows its extreme values, and so whether it holds
// only one.
struct SketchCell {
  Moments moments;
  Interval values = {kInfinity, -kInfinity};
  double rows = 0;

  SketchCell& operator+=(const SketchCell& other) {
    moments += other.moments;
    values.widen(other.values);
    rows += other.rows;
    return *this;
  }
};

// Cells in order, placed as in Cells. A width of 0 gives each distinct value a
// cell of its own.
struct Sketch {
  double width = 0;
  std::vector<SketchCell> cells;
};

// Both give the narrowest cells of which at most `most` are occupied. A part of
// the data never needs wider cells than the whole, so the result does not
// depend on how the data were divided.
Sketch sketch_rows(const Rows& rows, std::size_t most, const Engine& engine);
Sketch merge(const Sketch& a, const Sketch& b, std::size_t most);

// For each cell, up to four points within it, with positive weights, that have
// its eight moments: Gauss's quadrature for the cell's own data.
Tally quadrature_nodes(const Sketch& sketch);

}  // namespace sandpile
