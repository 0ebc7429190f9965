#include "core/sample/locator.h"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "core/sample/onlooker.h"

namespace sandpile {
namespace {

// Neighbouring rows add to different copies of the counters, so that a run of
// rows in one bin need not wait for each other.
constexpr std::size_t kCopies = 4;

template <std::size_t copies, class Counter>
void add_weights(Batch batch, const BatchArray<std::int32_t>& bins,
                 Counter* counters) {
  const auto add = [&](std::size_t i, std::size_t copy) {
    if constexpr (std::is_integral_v<Counter>) {
      counters[bins[i] * copies + copy] += 1;
    } else {
      counters[bins[i] * copies + copy] += batch.weight(i);
    }
  };
  std::size_t i = 0;
  for (; i + kMaxLanes <= batch.size; i += kMaxLanes) {
    __builtin_prefetch(batch.upcoming + (kBatchSize + i) / 2, 0, 2);
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kMaxLanes; ++k) add(i + k, k % copies);
  }
  for (; i < batch.size; ++i) add(i, i % copies);
}

// How far, in bins, edges may be from evenly spaced and still count as such.
constexpr double kSpacingError = 1e-7;

// Adding this to a smaller number leaves its fraction in the low 32 bits of the
// sum. The high 32, read as a fraction, are about a quarter.
constexpr double kFixedPoint = 0x1p20;

double bins_per_unit_if_even(const std::vector<double>& edges) {
  if (edges.size() < 2 || static_cast<double>(edges.size()) >= kFixedPoint)
    return 0;
  const double rate =
      static_cast<double>(edges.size() - 1) / (edges.back() - edges.front());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const double position = (edges[i] - edges.front()) * rate;
    if (!(std::abs(position - static_cast<double>(i)) < kSpacingError))
      return 0;
  }
  return rate;
}

template <class Counter>
std::vector<double> weigh_with(const Rows& rows, const Locator& locator,
                               const Engine& engine) {
  const std::size_t copies = locator.bins() <= 1024 ? kCopies : 1;
  std::vector<double> total(locator.bins());
  reduce_blocks(
      engine, rows.blocks(),
      [&] { return std::vector<Counter>(copies * locator.bins()); },
      [&](std::vector<Counter>& part, const Block& block) {
        BatchArray<std::int32_t> bins;
        rows.for_each_batch(block, [&](const Batch& batch) {
          locator.locate(batch, engine.simd, bins);
          if (copies == 1) {
            add_weights<1>(batch, bins, part.data());
          } else {
            add_weights<kCopies>(batch, bins, part.data());
          }
        });
      },
      [&](std::vector<Counter>& part) {
        for (std::size_t bin = 0; bin < total.size(); ++bin) {
          for (std::size_t copy = 0; copy < copies; ++copy) {
            total[bin] += std::exchange(part[bin * copies + copy], 0);
          }
        }
      });
  return total;
}

}  // namespace

Locator::Locator(std::vector<double> edges, Interval bulk)
    : edges_(std::move(edges)), bins_per_unit_(bins_per_unit_if_even(edges_)) {
  const std::size_t slots =
      std::clamp<std::size_t>(32 * edges_.size(), 1 << 12, 1 << 20);
  last_slot_ = static_cast<double>(slots - 1);
  if (!edges_.empty()) {
    // A slot to spare on each side keeps the tails clear of the outer edges.
    const double lo = std::clamp(bulk.lo, edges_.front(), edges_.back());
    const double hi = std::clamp(bulk.hi, edges_.front(), edges_.back());
    const double width = hi > lo ? hi - lo : bulk.width();
    const double density = (last_slot_ - 4) / width;
    if (density > 0 && std::isfinite(lo - 2 / density) &&
        std::isfinite(density)) {
      slots_per_unit_ = density;
      origin_ = lo - 2 / density;
    }
  }

  const auto slot_of = [&](double x) {
    const double slot = (x - origin_) * slots_per_unit_;
    return static_cast<std::size_t>(slot > 0 ? std::min(slot, last_slot_) : 0);
  };
  table_.resize(slots + 1);
  std::size_t edge = 0;
  for (std::size_t slot = 0; slot <= slots; ++slot) {
    const std::size_t first = edge;
    while (edge < edges_.size() && slot_of(edges_[edge]) == slot) ++edge;
    const auto bin = static_cast<std::int32_t>(first);
    table_[slot] = edge > first ? ~bin : bin;
  }
}

inline std::int32_t Locator::search_slot(std::int32_t slot, double x) const {
  const std::int32_t next = table_[slot + 1];
  std::int32_t bin = ~table_[slot];
  std::int32_t candidates = (next < 0 ? ~next : next) - bin;
  // Arithmetic rather than branches, which would be a coin toss.
  while (candidates > 1) {
    const std::int32_t half = candidates / 2;
    bin += half * static_cast<std::int32_t>(edges_[bin + half - 1] <= x);
    candidates -= half;
  }
  return bin + static_cast<std::int32_t>(edges_[bin] <= x);
}

// By arithmetic alone. False if some value is too near an edge to be sure.
bool Locator::locate_among_even(const Batch& batch, Simd simd,
                                BatchArray<std::int32_t>& bins) const {
  bool sure = true;
  dispatch(simd, [this, batch, &bins, &sure](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    using Doubles = typename L::Doubles;
    using Words = typename VectorOf<std::uint32_t, 2 * L::count>::Aligned;
    const Batch rows = batch;
    std::int32_t* const out = bins.data();
    const double first = edges_.front();
    const double rate = bins_per_unit_;
    const Doubles top = Doubles{} + (static_cast<double>(edges_.size()) + 0.5);
    const Doubles bottom = top - static_cast<double>(edges_.size());
    Words least = ~Words{};
    for (std::size_t line = 0; line < rows.size; line += kMaxLanes) {
      // The caller fetches the rest, so that memory is busy all the time.
      __builtin_prefetch(rows.upcoming + line / 2, 0, 2);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kMaxLanes; k += L::count) {
        Doubles place;
        L::load(place, rows.x + line + k);
        // A value just short of an edge is moved to just past it.
        place = (place - first) * rate + (1 + 2 * kSpacingError);
        place = place > bottom ? place : bottom;
        place = place < top ? place : top;
        L::store(out + line + k,
                 __builtin_convertvector(place, typename L::Ints));
        const auto fraction = reinterpret_cast<Words>(place + kFixedPoint);
        least = fraction < least ? fraction : least;
      }
    }
    constexpr auto kNear =
        static_cast<std::uint32_t>(4 * kSpacingError * 0x1p32);
    for (std::size_t lane = 0; lane < 2 * L::count; ++lane) {
      if (least[lane] < kNear) sure = false;
    }
  });
  return sure;
}

void Locator::locate(const Batch& batch, Simd simd,
                     BatchArray<std::int32_t>& bins) const {
  if (bins_per_unit_ > 0 && locate_among_even(batch, simd, bins)) return;
  dispatch(simd, [this, batch, &bins](auto lanes) SANDPILE_VECTOR_CODE {
    using L = decltype(lanes);
    const double origin = origin_;
    const double slots_per_unit = slots_per_unit_;
    const double last_slot = last_slot_;
    const std::int32_t* table = table_.data();
    BatchArray<std::int32_t> slots;
    for (std::size_t i = 0; i < batch.size; i += L::count) {
      __builtin_prefetch(batch.upcoming + i);
      typename L::Doubles x;
      L::load(x, batch.x + i);
      x = (x - origin) * slots_per_unit;
      L::clamp(x, last_slot);
      L::store(&slots[i], __builtin_convertvector(x, typename L::Ints));
    }

    // The values that need a search are listed first and searched afterwards,
    // so that this loop has no branch to mispredict.
    BatchArray<std::uint32_t> unsure;
    std::size_t count = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < batch.size; ++i) {
      const std::int32_t bin = table[slots[i]];
      bins[i] = bin;
      unsure[count] = static_cast<std::uint32_t>(i);
      count += static_cast<std::size_t>(bin < 0);
    }
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t i = unsure[k];
      bins[i] = search_slot(slots[i], batch.x[i]);
    }
  });
}

std::vector<double> weigh_bins(const Rows& rows, const Locator& locator,
                               const Engine& engine) {
  // Whole numbers add faster, and no block has rows enough to overflow them.
  return rows.weighted() ? weigh_with<double>(rows, locator, engine)
                         : weigh_with<std::uint32_t>(rows, locator, engine);
}

CountedSample scan_and_count(const Rows& rows, const Locator& locator,
                             const Engine& engine) {
  const std::vector<std::uint32_t> zeros(kCopies * locator.bins());
  std::vector<std::vector<std::uint32_t>> parts(rows.blocks().count(), zeros);
  const auto count = [&](const Block& block, const Batch& batch) {
    BatchArray<std::int32_t> bins;
    locator.locate(batch, engine.simd, bins);
    add_weights<kCopies>(batch, bins, parts[block.index].data());
  };
  CountedSample found{scan(rows, engine, count),
                      std::vector<double>(locator.bins())};
  for (const auto& part : parts) {
    for (std::size_t i = 0; i < part.size(); ++i)
      found.counts[i / kCopies] += part[i];
  }
  return found;
}

}  // namespace sandpile
