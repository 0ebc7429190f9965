#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/base/numeric.h"
#include "core/base/simd.h"
#include "core/sample/rows.h"

namespace sandpile {

// The rows of a batch that lie below or above an interval. Far quicker than a
// Locator when they are rare.
class Sieve {
 public:
  Sieve(const Batch& batch, Interval interval, Simd simd);

  // Calls visit(i) for each of them, in order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t k = 0; k < words_.size(); ++k) {
      for (std::uint64_t word = words_[k]; word != 0; word &= word - 1)
        visit(k * kWord + __builtin_ctzll(word));
    }
  }

 private:
  static constexpr std::size_t kWord = 64;

  std::array<std::uint64_t, kBatchSize / kWord> words_{};
};

}  // namespace sandpile
