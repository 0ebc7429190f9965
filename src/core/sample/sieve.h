#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/base/numeric.h"
#include "core/base/simd.h"
#include "core/sample/rows.h"

namespace sandpile {

// Marks the rows of a batch that lie in some intervals. Far quicker than a
// Locator when the intervals are few and the rows in them rare.
class Sieve {
 public:
  Sieve(const Batch& batch, Simd simd) : batch_(batch), simd_(simd) {}

  // Marks the rows in [lo, hi], and returns how many lie below it.
  std::size_t mark(Interval interval);

  // Calls visit(i), in order, for each row that is marked, or for each that is
  // not.
  template <class Visit>
  void for_each(bool marked, Visit visit) const {
    for (std::size_t first = 0; first < batch_.size; first += kWord) {
      std::uint64_t word = words_[first / kWord];
      if (!marked) word = ~word;
      for (; word != 0; word &= word - 1) {
        const std::size_t i = first + __builtin_ctzll(word);
        if (i < batch_.size) visit(i);
      }
    }
  }

 private:
  static constexpr std::size_t kWord = 64;

  const Batch& batch_;
  Simd simd_;
  std::array<std::uint64_t, kBatchSize / kWord> words_{};
};

}  // namespace sandpile
