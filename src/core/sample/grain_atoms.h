#pragma once

#include <cstddef>
#include <vector>

#include "core/sample/grain.h"

namespace sandpile {

// Moves the lumps at the `given` values to `atoms`.
void take_given_atoms(std::vector<Lump>& lumps, std::vector<double> given,
                      std::vector<Lump>& atoms);

// Moves to `atoms` the few values that tower over the rest, or all if too few
// would remain.
void take_found_atoms(std::vector<Lump>& lumps, std::vector<Lump>& atoms);

// As in Ties.
std::vector<Thinning> find_spikes(const std::vector<Lump>& lumps);

// Moves the lumps for which chosen(i) to `taken`.
template <class Chosen>
void take(std::vector<Lump>& lumps, std::vector<Lump>& taken, Chosen chosen) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    if (chosen(i)) places.push_back(i);
  }
  if (places.empty()) return;
  std::size_t kept = 0;
  auto next = places.begin();
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    if (next != places.end() && *next == i) {
      taken.push_back(lumps[*next++]);
    } else {
      lumps[kept++] = lumps[i];
    }
  }
  lumps.resize(kept);
}

}  // namespace sandpile
