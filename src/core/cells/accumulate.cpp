#include "core/cells/accumulate.h"

#include <array>

namespace sandpile {
namespace {

// Lane k needs t^k: the product of t, t^2 and t^4 for the bits set in k. With
// these masks, power * on + off is the power in those lanes and 1 in the
// others.
constexpr std::array<std::array<double, kMoments>, 3> kBitIsSet = {
    {{0, 1, 0, 1, 0, 1, 0, 1},
     {0, 0, 1, 1, 0, 0, 1, 1},
     {0, 0, 0, 0, 1, 1, 1, 1}}};

template <bool weighted>
void accumulate_rows(const Batch& batch, const Placement& placement, Simd simd,
                     Moments* table) {
  dispatch(simd, [batch, &placement, table](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    using Doubles = typename L::Doubles;
    const double* t = placement.offset.data();
    const std::int32_t* cells = placement.cell.data();
    const double* w = batch.w;
    const double* upcoming = batch.upcoming;
    const std::size_t size = batch.size;

    // Wide vectors broadcast from memory for free, so square in bulk first.
    BatchArray<double> t2;
    BatchArray<double> t4;
    for (std::size_t i = 0; L::count > 2 && i < size; i += L::count) {
      Doubles power;
      L::load(power, t + i);
      power *= power;
      L::store(&t2[i], power);
      L::store(&t4[i], power * power);
    }

    Doubles on1;
    Doubles on2;
    Doubles on4;
    L::load(on1, kBitIsSet[0].data());
    L::load(on2, kBitIsSet[1].data());
    L::load(on4, kBitIsSet[2].data());
    const Doubles off1 = 1 - on1;
    const Doubles off2 = 1 - on2;
    const Doubles off4 = 1 - on4;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < size; ++i) {
      __builtin_prefetch(upcoming + i);
      double* sums = table[cells[i]].sums.data();
      Doubles powers = t[i] * on1 + off1;
      if constexpr (weighted) powers *= w[i];
      if constexpr (L::count == 8) {
        L::add_to(sums, powers * (t2[i] * on2 + off2) * (t4[i] * on4 + off4));
      } else if constexpr (L::count == 4) {
        powers *= t2[i] * on2 + off2;
        const Doubles higher = powers * t4[i];
        L::add_to(sums, powers);
        L::add_to(sums + 4, higher);
      } else {
        const double step = t[i] * t[i];
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kMoments; k += L::count) {
          L::add_to(sums + k, powers);
          powers *= step;
        }
      }
    }
  });
}

}  // namespace

void accumulate(const Batch& batch, const Placement& placement, Simd simd,
                Moments* table) {
  if (batch.w != nullptr) {
    accumulate_rows<true>(batch, placement, simd, table);
  } else {
    accumulate_rows<false>(batch, placement, simd, table);
  }
}

}  // namespace sandpile
