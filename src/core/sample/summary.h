#pragma once

#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/base/span.h"
#include "core/sample/sample.h"
#include "core/sample/sort.h"

namespace sandpile {

struct SummaryRequest {
  Span<const double> probs;
  int type;
  // These two need `probs` to be the five quartiles, in order.
  bool mad = false;
  std::optional<double> whisker_reach = std::nullopt;  // In IQRs.
};

// Infinite values count, but for the moments.
struct Summary {
  double n = 0;
  double missing = 0;
  double infinite = 0;
  double size = 0;  // The effective n.
  double mean = kNaN;
  double sd = kNaN;
  double skewness = kNaN;  // m3 / sd^3.
  double mad = kNaN;       // The median distance from the median.
  // With whiskers, the first and last are their ends.
  std::vector<double> quantiles;
  std::vector<WeightedRow> outliers;  // In row order.
};

Summary summarise(const Rows& rows, const SummaryRequest& request,
                  const Engine& engine);

}  // namespace sandpile
