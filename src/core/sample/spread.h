#pragma once

#include <algorithm>
#include <vector>

#include "core/base/engine.h"
#include "core/sample/quantile.h"
#include "core/sample/sample.h"

namespace sandpile {

// The IQR of the standard normal, as the published rules round it.
constexpr double kNormalIqr = 1.349;

// The two measures of spread that bin and bandwidth rules start from.
struct Spread {
  double sd;
  double iqr;  // Of type 7, and 0 if it is only rounding noise.

  // The smaller estimate of a normal's sd, whose IQR is taken as `normal_iqr`.
  double robust(double normal_iqr) const {
    return iqr > 0 ? std::min(sd, iqr / normal_iqr) : sd;
  }
};

inline Spread spread_of(const Sample& sample, const Engine& engine) {
  if (sample.iqr) return {sample.sd, *sample.iqr};
  const std::vector<double> probs = {0.25, 0.75};
  const auto q = quantiles(sample, probs, 7, Infinities::drop, engine);
  return {sample.sd, same_but_for_rounding(q[0], q[1]) ? 0 : q[1] - q[0]};
}

}  // namespace sandpile
