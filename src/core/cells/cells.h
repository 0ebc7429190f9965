#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/base/power_sums.h"
#include "core/sample/sample.h"

namespace sandpile {

constexpr std::size_t kMaxCells = std::size_t{1} << 21;

// The occupied cells [left, left + width) of the line, in order. The width is a
// power of two and each edge a multiple of it, so cells of any two widths nest.
// The moments are those of the offset from the centre, in widths.
struct Cells {
  double width = 0;
  std::vector<double> left;
  std::vector<Moments> moments;

  std::size_t size() const { return left.size(); }
};

// The left edge of the cell that holds x.
inline double cell_edge(double x, double width, double inverse_width) {
  const double position = x * inverse_width;
  // From 2^52 up every double is an edge, and `position` may have overflowed.
  // Adding 0 turns -0 into 0.
  return std::abs(position) < 0x1p52 ? std::floor(position) * width + 0.0 : x;
}

// Writes other weights, of 0 or more, for a weighted batch and its padding. Any
// thread may call it.
using Reweigh = std::function<void(const Batch&, double* weights)>;

// One pass. Nothing if the sample would occupy more than kMaxCells.
std::optional<Cells> fill_cells(const Sample& sample, double width,
                                const Engine& engine,
                                const Reweigh& reweigh = nullptr);

// `width` is a power of two, no less than that of `cells`.
Cells coarsen(const Cells& cells, double width, const Engine& engine);

}  // namespace sandpile
