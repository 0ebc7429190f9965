#pragma once

#include <cstdint>
#include <vector>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/sample/sample.h"
#include "core/sample/sort.h"

namespace sandpile {

enum class Infinities : std::uint8_t { keep, drop };

// Tukey's hinges, as a further type; only for the quartiles.
constexpr int kHinges = 10;

// Quantiles of Hyndman and Fan's (1996) `type`, 1 to 9, for `probs` in [0, 1].
// They never decrease in p, and run from the minimum to the maximum.
//
// Each type names a rank r among n. The quantile is the mean of the inverse
// ECDF over the shares from (r - 1) / n to r / n. Without weights that is the
// usual interpolation between order statistics; with sampling weights n is
// Kish's.
std::vector<double> quantiles(const Sample& sample, Span<const double> probs,
                              int type, Infinities infinities,
                              const Engine& engine);

// The same, of one or more values that are in order and of equal weight.
std::vector<double> sorted_quantiles(Span<const PlainRow> sorted,
                                     Span<const double> probs, int type);

}  // namespace sandpile
