#include "core/sample/few_values.h"

#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/sample/sort.h"

namespace sandpile {
namespace {

// Weighs the rows that have one of the expected values, and keeps the others.
class Counter {
 public:
  explicit Counter(const std::vector<double>& expected) {
    // A value that loses its slot is still counted, but slowly.
    for (int tries = 0; tries < 16 && !assign_slots(expected); ++tries)
      continue;
  }

  void add(Batch batch) {
    WeightedRow* const slots = slots_.data();
    const std::uint64_t multiplier = multiplier_;
    for (std::size_t i = 0; i < batch.size; ++i) {
      __builtin_prefetch(batch.upcoming + i);
      const WeightedRow row{batch.x[i] + 0.0, batch.weight(i)};
      WeightedRow& slot = slots[slot_of(row.x, multiplier)];
      if (slot.x == row.x) {
        slot.w += row.w;
      } else {
        others_.push_back({row.x, row.w});
      }
    }
  }

  void drain_into(Tally& unsorted) {
    for (WeightedRow& slot : slots_) {
      if (slot.w > 0) others_.push_back({slot.x, std::exchange(slot.w, 0)});
    }
    for (const WeightedRow& row : others_) {
      unsorted.values.push_back(row.x);
      unsorted.weights.push_back(row.w);
    }
    others_.clear();
  }

 private:
  static constexpr int kSlotBits = 11;

  static std::size_t slot_of(double x, std::uint64_t multiplier) {
    // The bits of a round number differ only at the top.
    return __builtin_bswap64(bits_of(x)) * multiplier >> (64 - kSlotBits);
  }

  // By a new hash function. False if two values share a slot.
  bool assign_slots(const std::vector<double>& expected) {
    multiplier_ *= 0x9E3779B97F4A7C15ULL;
    slots_.assign(1 << kSlotBits, {kNaN, 0});
    bool apart = true;
    for (const double x : expected) {
      WeightedRow& slot = slots_[slot_of(x + 0.0, multiplier_)];
      apart = apart && std::isnan(slot.x);
      slot.x = x + 0.0;
    }
    return apart;
  }

  std::uint64_t multiplier_ = 1;
  std::vector<WeightedRow> slots_;
  std::vector<WeightedRow> others_;
};

}  // namespace

std::optional<Tally> tally_if_few(const Rows& rows, const Engine& engine) {
  if (rows.values.size() <= kSmallSample) return std::nullopt;
  const Tally probed = probe(rows, 512);
  if (probed.size() > 48) return std::nullopt;
  Tally unsorted;
  reduce_blocks(
      engine, rows.blocks(), [&] { return Counter(probed.values); },
      [&](Counter& counter, const Block& block) {
        rows.for_each_batch(block,
                            [&](const Batch& batch) { counter.add(batch); });
      },
      [&](Counter& counter) { counter.drain_into(unsorted); });
  return tally(unsorted.as_rows(Weighting::frequency), engine);
}

}  // namespace sandpile
