#pragma once

#include <optional>
#include <vector>

#include "core/sample/sample.h"

namespace sandpile {

// On fewer rows, chance alone makes edges, clumps and uneven scales.
constexpr double kFewestForDetail = 100;

// What a sample has that no one bandwidth can serve.
struct Obstacles {
  // The heaviest point mass, with its share of the whole as its mass.
  std::optional<Lump> atom;
  // How far each long tail reaches from the median; 0 if it is not long.
  double lower_tail = 0;
  double upper_tail = 0;
  // The density jumps at this end of the data.
  bool lower_edge = false;
  bool upper_edge = false;
  // Much of the sample is spread far more thinly than much of the rest.
  bool two_scales = false;

  bool long_tail() const { return lower_tail > 0 || upper_tail > 0; }
};

// A large sample is judged from a probe. Rows that are a `stand_in` for a
// sketch's cells only look tied, and are taken as they are.
Obstacles find_obstacles(const Sample& sample, bool stand_in);

// Whether nearly every row has `factor` times the density within `narrow` of it
// that it has within `wide`.
bool mostly_in_peaks(const std::vector<Lump>& lumps, double narrow, double wide,
                     double factor);

// The number of others that nearly every row has within `reach`.
double fewest_neighbours(const std::vector<Lump>& lumps, double reach);

}  // namespace sandpile
