#pragma once

#include <cstddef>
#include <functional>

namespace sandpile {

// The caller's random numbers, which only the calling thread may draw.
struct Random {
  std::function<double()> uniform;                      // In (0, 1).
  std::function<std::size_t(std::size_t count)> index;  // From 0 to count - 1.
  std::function<double(double trials, double probability)> binomial;
};

}  // namespace sandpile
