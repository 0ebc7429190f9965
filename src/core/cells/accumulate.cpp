#include "core/cells/accumulate.h"

#include <array>

namespace sandpile {
namespace {

// Lane k needs t^k: the product of t, t^2 and t^4 for the bits set in k.
constexpr std::array<std::array<double, kMoments>, 3> kBitIsSet = {
    {{0, 1, 0, 1, 0, 1, 0, 1},
     {0, 0, 1, 1, 0, 0, 1, 1},
     {0, 0, 0, 0, 1, 1, 1, 1}}};

// Rows whose cells are fetched ahead: a table is often too big for the nearest
// cache.
constexpr std::size_t kLookAhead = 16;

// Adds up the powers of a batch's offsets, in the way that suits L.
template <class L>
class Powers {
 public:
  Powers(const double* t, std::size_t size) : t_(t) {
    for (std::size_t i = 0; kWide && i < size; i += L::count) {
      Doubles power;
      L::load(power, t + i);
      power *= power;
      L::store(&t2_[i], power);
      L::store(&t4_[i], power * power);
    }
  }

  void add(std::size_t i, double weight, Moments& to) const {
    const double t2 = kWide ? t2_[i] : t_[i] * t_[i];
    const std::array<double, 3> factors = {t_[i], t2, kWide ? t4_[i] : t2 * t2};
    const Doubles ones = Doubles{} + 1.0;
    Doubles powers = ones * weight;
    std::size_t bit = 0;
#pragma GCC unroll 3
    for (; (1U << bit) < L::count; ++bit) {
      Doubles is_set;
      L::load(is_set, kBitIsSet[bit].data());
      if constexpr (kWide) {
        powers *= factors[bit] * is_set + (1 - is_set);
      } else {
        powers *= is_set > 0 ? ones * factors[bit] : ones;
      }
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kMoments; k += L::count) {
      L::add_to(&to.sums[k], powers);
      if constexpr (!kWide) powers *= factors[bit];
    }
  }

 private:
  using Doubles = typename L::Doubles;
  // The widest vectors broadcast from memory for free, so they square in bulk.
  static constexpr bool kWide = L::count == kMoments;

  const double* t_;
  BatchArray<double> t2_;
  BatchArray<double> t4_;
};

template <bool weighted>
void accumulate_rows(const Batch& batch, const Placement& placement, Simd simd,
                     Moments* table) {
  dispatch(simd, [batch, &placement, table](auto lanes) SANDPILE_VECTOR_CODE {
    // Copies, which no store to the table can be thought to change.
    const Batch rows = batch;
    const std::int32_t* cells = placement.cell.data();
    Moments* const entries = table;
    const Powers<decltype(lanes)> powers(placement.offset.data(), rows.size);
    const auto add = [&](std::size_t i) SANDPILE_VECTOR_CODE {
      powers.add(i, weighted ? rows.w[i] : 1, entries[cells[i]]);
    };
    std::size_t i = 0;
    for (; i + kMaxLanes + kLookAhead <= rows.size; i += kMaxLanes) {
      __builtin_prefetch(rows.upcoming + i);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kMaxLanes; ++k) {
        __builtin_prefetch(entries + cells[i + k + kLookAhead]);
        add(i + k);
      }
    }
    for (; i < rows.size; ++i) add(i);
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
