#pragma once

#include <cstddef>
#include <cstdint>

#include "core/sample/tally.h"

namespace sandpile {

enum class Side : std::uint8_t { lower, upper };

// A tally seen from one of its ends: value 0 is the outermost.
class Tail {
 public:
  Tail(const Tally& tally, Side side) : tally_(tally), side_(side) {}

  std::size_t size() const { return tally_.size(); }
  double value(std::size_t i) const { return tally_.values[place(i)]; }
  double count(std::size_t i) const { return tally_.weights[place(i)]; }

  // How far out value i lies from `from`; negative on its other side.
  double beyond(std::size_t i, double from) const {
    return side_ == Side::lower ? from - value(i) : value(i) - from;
  }
  // From value i to the next one in.
  double gap(std::size_t i) const { return beyond(i, value(i + 1)); }

  // The value with `rows` rows further out, or else the last.
  double value_past(double rows) const {
    std::size_t i = 0;
    for (; i + 1 < size() && rows >= count(i); ++i) rows -= count(i);
    return value(i);
  }

 private:
  std::size_t place(std::size_t i) const {
    return side_ == Side::lower ? i : size() - 1 - i;
  }

  const Tally& tally_;
  Side side_;
};

// Moves the values for which chosen(value) out of `tally`.
template <class Chosen>
Tally take_values(Tally& tally, Chosen chosen) {
  Tally taken;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < tally.size(); ++i) {
    if (chosen(tally.values[i])) {
      taken.append(tally.values[i], tally.weights[i]);
    } else {
      tally.values[kept] = tally.values[i];
      tally.weights[kept++] = tally.weights[i];
    }
  }
  tally.values.resize(kept);
  tally.weights.resize(kept);
  return taken;
}

}  // namespace sandpile
