#pragma once

#include <cstdint>
#include <vector>

#include "core/base/engine.h"
#include "core/cells/sketch_runs.h"
#include "core/sample/locator.h"

namespace sandpile {

enum class Closed : std::uint8_t { right, left };

// Widths that differ by this share are equal: it allows for edges that were
// added up, or printed and read again.
constexpr double kEvenSlack = 1e-9;

// For each of two or more increasing edges, the lowest value that counts as
// past it. Bin i is then [cut i, cut i + 1), whichever side is closed. Both
// outer edges are included, and a value within rounding of an edge is on it.
std::vector<double> cuts_at(const std::vector<double>& edges, Closed closed);

// Finds those bins, most quickly where these rows lie.
Locator locator_for(const Rows& rows, const std::vector<double>& edges,
                    Closed closed);

// The weight below the edges, in each bin, and above the edges.
std::vector<double> count_bins(const Rows& rows,
                               const std::vector<double>& edges, Closed closed,
                               const Engine& engine);

struct SketchCounts {
  std::vector<double> counts;
  double error_bound = 0;  // The most by which a bin's count can be out.
};

// The same from a sketch, with sampling weights scaled to the number of rows.
SketchCounts count_bins(const SketchRuns& sketch,
                        const std::vector<double>& edges, Closed closed);

}  // namespace sandpile
