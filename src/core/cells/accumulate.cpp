#include "core/cells/accumulate.h"

#include <algorithm>
#include <array>

namespace sandpile {
namespace {

template <std::size_t N>
using Square = std::array<typename Lanes<N>::Doubles, N>;

// The chosen lanes, counting through those of `a` and then those of `b`.
template <std::int64_t... chosen, class Doubles>
SANDPILE_VECTOR_FUNCTION void pick(Doubles& to, const Doubles& a,
                                   const Doubles& b) {
#ifdef __clang__
  to = __builtin_shufflevector(a, b, chosen...);
#else
  using Places = typename VectorOf<std::int64_t, sizeof...(chosen)>::Aligned;
  to = __builtin_shuffle(a, b, Places{chosen...});
#endif
}

SANDPILE_VECTOR_FUNCTION void transpose(Square<2>& square) {
  const Square<2> given = square;
  pick<0, 2>(square[0], given[0], given[1]);
  pick<1, 3>(square[1], given[0], given[1]);
}

SANDPILE_VECTOR_FUNCTION void transpose(Square<4>& square) {
  Square<4> pairs;
  pick<0, 4, 2, 6>(pairs[0], square[0], square[1]);
  pick<1, 5, 3, 7>(pairs[1], square[0], square[1]);
  pick<0, 4, 2, 6>(pairs[2], square[2], square[3]);
  pick<1, 5, 3, 7>(pairs[3], square[2], square[3]);
  pick<0, 1, 4, 5>(square[0], pairs[0], pairs[2]);
  pick<0, 1, 4, 5>(square[1], pairs[1], pairs[3]);
  pick<2, 3, 6, 7>(square[2], pairs[0], pairs[2]);
  pick<2, 3, 6, 7>(square[3], pairs[1], pairs[3]);
}

// Adds the N rows from `first`. Their lowest N powers are made a row to a lane,
// and then turned into a vector for each row; t^N gives the rest from those.
template <std::size_t N, bool weighted>
SANDPILE_VECTOR_FUNCTION void add_rows(const Placement& placement,
                                       const double* weights, std::size_t first,
                                       Moments* table) {
  using L = Lanes<N>;
  typename L::Doubles t;
  L::load(t, &placement.offset[first]);
  Square<N> powers;
  powers[0] = typename L::Doubles{} + 1.0;
  if (weighted) L::load(powers[0], weights + first);
#pragma GCC unroll 4
  for (std::size_t k = 1; k < N; ++k) powers[k] = powers[k - 1] * t;
  transpose(powers);
  t *= t;
  if (N == 4) t *= t;
#pragma GCC unroll 4
  for (std::size_t row = 0; row < N; ++row) {
    double* sums = table[placement.cell[first + row]].sums.data();
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kMoments; k += N) {
      L::add_to(sums + k, powers[row]);
      powers[row] *= t[row];
    }
  }
}

template <bool weighted>
void accumulate_rows(const Batch& batch, const Placement& placement, Simd simd,
                     Moments* table) {
  dispatch(simd, [batch, &placement, table](auto lanes) SANDPILE_VECTOR_CODE {
    // Turning a wider square costs more than it saves.
    constexpr std::size_t kSide = std::min<std::size_t>(lanes.count, 4);
    // Copies, which no store to the table can be thought to change.
    const Batch rows = batch;
    const Placement& placed = placement;
    Moments* const entries = table;
    const double* unfetched = rows.upcoming + kBatchSize / 4;
    std::size_t i = 0;
    for (; i + kMaxLanes <= rows.size; i += kMaxLanes) {
      __builtin_prefetch(unfetched, 0, 2);
      unfetched += kMaxLanes * 3 / 4;
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kMaxLanes; k += kSide)
        add_rows<kSide, weighted>(placed, rows.w, i + k, entries);
    }
    for (; i < rows.size; ++i)
      entries[placed.cell[i]].add(placed.offset[i], rows.weight(i));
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
