#pragma once

#include <cstddef>
#include <cstdint>

#include "core/mixture/condensed.h"
#include "core/mixture/gaussians.h"
#include "core/mixture/patches.h"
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

// The same on stand-ins for the rows, which are refined as the mixture moves.
EmResult run_em(Condensed& column, const Mixture& start,
                const EmSettings& settings, const Engine& engine);
EmResult run_em(Patches& plane, const Mixture& start,
                const EmSettings& settings, const Engine& engine);

// Over the table, of a mixture that EM has given.
double mean_log_density(const Table& table, const Mixture& mixture,
                        const EmSettings& settings, const Engine& engine);

}  // namespace sandpile
