#pragma once

#include <array>
#include <cstddef>

#include "core/base/polynomial.h"
#include "core/base/simd.h"
#include "core/kernels/kernel.h"

namespace sandpile {

// A compact kernel with its peak taken as 1, in the forms that its sums need.
// The polynomials are in |u| - 1/2.
class CompactShape {
 public:
  // The kernel must be a compact one of all_kernels().
  static const CompactShape& of(const Kernel& kernel);

  const Polynomial& side() const { return side_; }

  // Multiplies each of `Count` terms by the kernel at its position less `z`.
  template <class L, std::size_t Count>
  SANDPILE_VECTOR_FUNCTION void scale(double* terms, const double* positions,
                                      double z) const {
    using Doubles = typename L::Doubles;
    // Independent chains of products, to fill the processor's pipeline.
    constexpr std::size_t kChains = 4;
    static_assert(Count % (kChains * L::count) == 0);
    for (std::size_t i = 0; i < Count; i += kChains * L::count) {
      std::array<Doubles, kChains> room;  // To the end of the support.
      std::array<Doubles, kChains> value;
#pragma GCC unroll 4
      for (std::size_t c = 0; c < kChains; ++c) {
        Doubles u;
        L::load(u, positions + i + c * L::count);
        u -= z;
        room[c] = 1 - (u > -u ? u : -u);
        value[c] = Doubles{} + quotient_.back();
      }
      for (std::size_t k = quotient_.size() - 1; k > 0; --k) {
#pragma GCC unroll 4
        for (std::size_t c = 0; c < kChains; ++c)
          value[c] = value[c] * (0.5 - room[c]) + quotient_[k - 1];
      }
      for (std::size_t k = 0; k < zeros_; ++k) {
#pragma GCC unroll 4
        for (std::size_t c = 0; c < kChains; ++c) value[c] *= room[c];
      }
#pragma GCC unroll 4
      for (std::size_t c = 0; c < kChains; ++c) {
        Doubles term;
        L::load(term, terms + i + c * L::count);
        L::store(terms + i + c * L::count,
                 room[c] > 0 ? term * value[c] : Doubles{});
      }
    }
  }

 private:
  explicit CompactShape(const Kernel& kernel);

  Polynomial side_;
  // The kernel is (1 - |u|)^zeros_ times this, so no digit is lost at its edge.
  Polynomial quotient_;
  std::size_t zeros_ = 0;
};

template <class L, class Terms>
SANDPILE_VECTOR_FUNCTION double total_of_terms(const Terms& terms) {
  typename L::Doubles total{};
  for (std::size_t i = 0; i < terms.size(); i += L::count) {
    typename L::Doubles term;
    L::load(term, &terms[i]);
    total += term;
  }
  return L::sum(total);
}

}  // namespace sandpile
