#pragma once

#include <cstddef>
#include <vector>

#include "core/base/engine.h"
#include "core/base/numeric.h"
#include "core/base/span.h"
#include "core/bins/edges.h"
#include "core/sample/sample.h"
#include "core/sample/tally.h"

namespace sandpile {

// The rules that need more of the data than a few summaries.

// Wand's (1997) two-stage plug-in width, from a normal reference with this sd.
double plug_in_width(const Sample& sample, double sd, const Engine& engine);

// Rudemo's (1982) leave-one-out risk for 1 ... `most` equal bins over `range`,
// up to a constant.
//
// A row with the share p of the weight is predicted by the others, so it counts
// as p / (1 - p) in `held_out`. That and `shares` hold a total for each of the
// increasing `values`. `own` is the sum of p^2 / (1 - p) over the rows.
std::vector<double> histogram_risks(Span<const double> values,
                                    Span<const double> shares,
                                    Span<const double> held_out, double own,
                                    Interval range, std::size_t most,
                                    Closed closed, const Engine& engine);

// The edges of the Bayesian blocks (Scargle and others, 2013) of two or more
// distinct values that are worth `n` observations, at a false alarm rate of 5%.
std::vector<double> bayesian_blocks(const Tally& tally, double n,
                                    const Engine& engine);

}  // namespace sandpile
