#include "core/sample/sieve.h"

namespace sandpile {

std::size_t Sieve::mark(Interval interval) {
  const std::size_t whole = batch_.size / kWord * kWord;
  std::size_t below = 0;
  dispatch(simd_,
           [this, interval, whole, &below](auto lanes) SANDPILE_VECTOR_CODE {
             using L = decltype(lanes);
             using Words = typename VectorOf<std::uint64_t, L::count>::Aligned;
             const double* values = batch_.x;
             const double* upcoming = batch_.upcoming;
             const Words none{};
             Words first_bits{};
             for (std::size_t lane = 0; lane < L::count; ++lane) {
               first_bits[lane] = std::uint64_t{1} << lane;
             }

             for (std::size_t first = 0; first < whole; first += kWord) {
               // Kept apart: GCC makes scalar code of two comparisons in one
               // condition.
               Words too_low{};
               Words too_high{};
#pragma GCC unroll 8
               for (std::size_t i = 0; i < kWord; i += L::count) {
                 __builtin_prefetch(upcoming + first + i);
                 typename L::Doubles x;
                 L::load(x, values + first + i);
                 const Words bits = first_bits << i;
                 too_low |= x < interval.lo ? bits : none;
                 too_high |= x > interval.hi ? bits : none;
               }
               std::uint64_t low = 0;
               std::uint64_t high = 0;
#pragma GCC unroll 8
               for (std::size_t lane = 0; lane < L::count; ++lane) {
                 low |= too_low[lane];
                 high |= too_high[lane];
               }
               words_[first / kWord] |= ~(low | high);
               below += __builtin_popcountll(low);
             }
           });
  for (std::size_t i = whole; i < batch_.size; ++i) {
    const double x = batch_.x[i];
    below += static_cast<std::size_t>(x < interval.lo);
    if (x >= interval.lo && x <= interval.hi) {
      words_[i / kWord] |= std::uint64_t{1} << (i % kWord);
    }
  }
  return below;
}

}  // namespace sandpile
