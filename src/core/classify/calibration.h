#pragma once

#include <cstddef>
#include <vector>

#include "core/base/matrix.h"
#include "core/base/simd.h"

namespace sandpile {

// The truth about the rows that are scored.
struct Outcomes {
  std::vector<std::size_t> labels;
  std::vector<double> shares;  // Of the rows; they sum to 1.
  std::vector<double> prior;   // Of the classes.
  // The share of labels taken to be drawn from the prior, whatever the row. It
  // keeps the temperature from falling to 0 when the classes are separate.
  double doubt;
};

struct Calibration {
  double temperature;
  double log_loss;
};

// How far each log-likelihood lies under the largest in its row, with a gap g
// damped to reach * log(1 + g / reach): a Gaussian's tails promise too much.
Matrix damped_logs(Matrix logs, double reach);

// The divisor of `logs`, at most 0 and finite, that gives the least log-loss.
Calibration calibrate_logs(const Matrix& logs, const Outcomes& outcomes,
                           Simd simd);

}  // namespace sandpile
