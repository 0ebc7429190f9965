#pragma once

#include <optional>
#include <vector>

#include "core/base/numeric.h"
#include "core/bins/problem.h"

namespace sandpile {

// The arithmetic of edges. Whatever would pass kMostBins throws BinRefusal.

// The same as `limits$bins` in R.
constexpr double kMostBins = 1e6;

// Rounds a count up, unless only rounding error puts it over a whole number.
double whole_bins(double count);

// The least width at which edges within `range` stay distinct as doubles.
double least_width(Interval range);

// The width of the bins, if they are equal but for rounding.
std::optional<double> common_width(const std::vector<double>& edges);

// One bin around `ends`, which are equal or nearly so.
Interval single_bin(Interval ends);

// Edges from `origin`, both ways, as many as it takes to cover `ends`.
std::vector<double> equal_edges(Interval ends, double width, double origin);

// The edges over `ends` of bins that have only a width or a count so far.
std::vector<double> lay_out(const Bins& bins, const BinRequest& request,
                            Interval ends);

// Gives an outer bin with an infinite edge an end, and so a height: at the
// data's extreme, or further if that would make it narrower than its neighbour.
void close_open_bins(Bins& bins, Interval data);

// Moves the edges onto those of a sketch's cells, so that no cell is split.
// With `keep_count`, equal bins keep their number rather than their width.
void snap_to_cells(Bins& bins, const SketchRuns& sketch, bool keep_count);

}  // namespace sandpile
