#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/base/engine.h"
#include "core/sample/sample.h"
#include "core/sample/tally.h"

namespace sandpile {

// The random part of one sample from a Gaussian estimate.
struct SmoothedDraws {
  std::vector<std::size_t> picks;  // Among the values, by their weights.
  std::vector<double> noise;       // Standard normal.
};

struct ModeTestRequest {
  std::size_t modes;  // The most under the null hypothesis.
  std::size_t repetitions;
  double trim;  // The share left off each end in a second test; 0 for none.
  // Called on the calling thread only.
  std::function<SmoothedDraws(const std::vector<double>& weights,
                              std::size_t count)>
      draw;
  // A multinomial draw, likewise. Samples of over 1,000 are drawn as counts.
  std::function<std::vector<double>(std::vector<double> shares,
                                    std::size_t count)>
      scatter;
};

struct ModeTest {
  double critical_bandwidth;  // Of all the data.
  double p_value;             // The larger of the two tests'.
  std::size_t distinct_values;
};

// The sample's tally, with weights that sum to its effective size.
Tally counts_of(const Sample& sample, const Engine& engine);

// What is left without the share `trim` of the weight at each end.
Tally without_ends(const Tally& all, double trim);

// Silverman's (1981) test. With no more distinct values than modes, the
// bandwidth is 0 and the p-value 1.
ModeTest test_modes(const Sample& sample, const ModeTestRequest& request,
                    const Engine& engine);

}  // namespace sandpile
