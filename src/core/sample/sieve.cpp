#include "core/sample/sieve.h"

namespace sandpile {

Sieve::Sieve(const Batch& batch, Interval interval, Simd simd) {
  const std::size_t whole = batch.size / kWord * kWord;
  dispatch(simd,
           [this, batch, interval, whole](auto lanes) SANDPILE_VECTOR_CODE {
             using L = decltype(lanes);
             using Words = typename VectorOf<std::uint64_t, L::count>::Aligned;
             const Words none{};
             Words first_bits{};
             for (std::size_t lane = 0; lane < L::count; ++lane)
               first_bits[lane] = std::uint64_t{1} << lane;
             for (std::size_t first = 0; first < whole; first += kWord) {
               // Kept apart: GCC makes scalar code of two comparisons in one
               // condition.
               Words too_low{};
               Words too_high{};
#pragma GCC unroll 16
               for (std::size_t i = 0; i < kWord; i += L::count) {
                 __builtin_prefetch(batch.upcoming + first + i);
                 typename L::Doubles x;
                 L::load(x, batch.x + first + i);
                 const Words bits = first_bits << i;
                 too_low |= x < interval.lo ? bits : none;
                 too_high |= x > interval.hi ? bits : none;
               }
               const Words outside = too_low | too_high;
               std::uint64_t word = 0;
#pragma GCC unroll 8
               for (std::size_t lane = 0; lane < L::count; ++lane)
                 word |= outside[lane];
               words_[first / kWord] = word;
             }
           });
  for (std::size_t i = whole; i < batch.size; ++i) {
    if (batch.x[i] < interval.lo || batch.x[i] > interval.hi)
      words_[i / kWord] |= std::uint64_t{1} << (i % kWord);
  }
}

}  // namespace sandpile
