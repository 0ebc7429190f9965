#include "core/sample/grain_atoms.h"

#include <algorithm>
#include <optional>

#include "core/sample/grain_heaps.h"

namespace sandpile {
namespace {

// A point mass holds at least this share, and has few rivals: values with a
// quarter of its count, itself included. More would be a lattice.
constexpr double kLeastAtom = 0.01;
constexpr std::size_t kMostRivals = 3;
// A spike of fewer rows is left alone: cutting it would change the shape more.
constexpr double kLeastSpike = 10;
// Fewer values than this make no curve.
constexpr double kFewestValues = 3;

}  // namespace

void take_given_atoms(std::vector<Lump>& lumps, std::vector<double> given,
                      std::vector<Lump>& atoms) {
  std::sort(given.begin(), given.end());
  take(lumps, atoms, [&](std::size_t i) {
    const double value = lumps[i].centre();
    const auto next = std::lower_bound(given.begin(), given.end(), value);
    return lumps[i].is_point() &&
           ((next != given.end() && same_but_for_rounding(*next, value)) ||
            (next != given.begin() && same_but_for_rounding(next[-1], value)));
  });
}

std::vector<Thinning> find_spikes(const std::vector<Lump>& lumps) {
  std::vector<Thinning> spikes;
  std::optional<Heaps> heaps;
  for (std::size_t i = 0; i < lumps.size(); ++i) {
    if (lumps[i].ties() < kLeastSpike) continue;
    const double usual = ties_beside(lumps, i);
    if (!dwarfs(lumps[i].ties(), usual, kTowering)) continue;
    if (!heaps) heaps.emplace(lumps);
    if (heaps->excess(i)) continue;
    // An untied neighbour may be the one row of a probe that stands for many.
    spikes.push_back(
        {lumps[i].centre(), usual > 1 ? usual / lumps[i].count : 0});
  }
  return spikes;
}

void take_found_atoms(std::vector<Lump>& lumps, std::vector<Lump>& atoms) {
  const double least = kLeastAtom * (total_of(lumps, &Lump::mass) +
                                     total_of(atoms, &Lump::mass));
  const auto is_spike = [&](std::size_t i, double factor) {
    return dwarfs(lumps[i].ties(), ties_beside(lumps, i), factor);
  };
  // At most 1 / kLeastAtom values get as far as counting their rivals.
  take(lumps, atoms, [&](std::size_t i) {
    if (lumps[i].mass < least || !is_spike(i, kTowering)) return false;
    std::size_t rivals = 0;
    std::size_t spikes = 0;
    for (std::size_t j = 0; j < lumps.size(); ++j) {
      if (kTowering * lumps[j].ties() < lumps[i].count) continue;
      ++rivals;
      if (is_spike(j, kTowering)) ++spikes;
    }
    // To an unmistakable spike, only other spikes are rivals.
    return rivals <= kMostRivals ||
           (spikes <= kMostRivals && is_spike(i, kUnmistakable) &&
            !Heaps(lumps).excess(i));
  });
  double values = 0;
  for (const Lump& lump : lumps) values += lump.is_point() ? 1 : kFewestValues;
  if (values < kFewestValues)
    take(lumps, atoms, [](std::size_t /*i*/) { return true; });
}

}  // namespace sandpile
