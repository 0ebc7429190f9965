#pragma once

#include <cstddef>
#include <cstdint>

#include "core/mixture/gaussians.h"
#include "core/multivariate/table.h"

namespace sandpile {

enum class Form : std::uint8_t { full, diagonal, spherical, tied };

struct EmSettings {
  Form form;
  double least_variance;  // In any direction.
  double tolerance;       // On the mean log-density's gain in a round.
  std::size_t most_rounds;
  double to_beat;  // A fit that could never reach this is given up.
};

struct EmResult {
  Mixture mixture;
  double mean_log_density;
  bool converged;
  bool floored;  // Some variance is at the least allowed.
};

// Climbs from `start` by EM, with Varadhan and Roland's (2008) extrapolation.
// The table should be centred and scaled.
EmResult run_em(const Table& table, const Mixture& start,
                const EmSettings& settings, const Engine& engine);

}  // namespace sandpile
