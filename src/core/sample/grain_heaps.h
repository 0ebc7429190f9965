#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/sample/grain.h"

namespace sandpile {

// The root of a count has a standard deviation of 1/2, so this difference of
// roots is about two standard errors.
constexpr double kBeyondChance = 1.5;

// A value this many times as common as a neighbour is of another kind: likely,
// and past doubt.
constexpr double kTowering = 4;
constexpr double kUnmistakable = 10;

// Whether `count` is over `factor` times `other`, and by more than chance.
inline bool dwarfs(double count, double other, double factor) {
  return count > factor * other &&
         std::sqrt(count) - std::sqrt(other) > kBeyondChance;
}

// The ties of the commoner neighbour of lumps[i].
double ties_beside(const std::vector<Lump>& lumps, std::size_t i);

// The distances from a value to the next on each side.
struct Gaps {
  double left;
  double right;

  double least() const { return std::min(left, right); }
  double most() const { return std::max(left, right); }
  // What would be rounded to `value`: halfway to each, but not into a void.
  Interval cell(double value) const;
};

// To the neighbours; infinite at the ends.
Gaps gaps_beside(const std::vector<Lump>& lumps, std::size_t i);

// Finds the values that belong to a coarser step than their neighbours do:
// heaps among finer values, or whole numbers beside a stray fraction.
class Heaps {
 public:
  explicit Heaps(const std::vector<Lump>& lumps);

  // The part of lumps[i] that belongs to a coarser step, over its cell there.
  std::optional<Lump> excess(std::size_t i) const;

 private:
  // How many gaps of about `unit` follow one another from i, up to a few.
  std::size_t even_gaps(std::size_t i, const std::vector<std::size_t>& next,
                        double unit, double slack) const;
  double distance(std::size_t from, std::size_t to) const;

  const std::vector<Lump>& lumps_;
  // The next value of each one's own kind; itself if there is none.
  std::vector<std::size_t> left_;
  std::vector<std::size_t> right_;
};

}  // namespace sandpile
