#include "core/sample/groups.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <stdexcept>

#include "core/sample/tally.h"

namespace sandpile {
namespace {

// An open hash table from bit patterns to their numbers.
template <class Bits>
class KeyTable {
 public:
  // The key's number, which is the next one if the key is new.
  std::int32_t number(Bits key) {
    Slot& slot = find(key);
    if (slot.number != 0) return slot.number;
    slot = {key, ++count_};
    if (kSlotsPerKey * count_ > slots_.size()) grow();
    return count_;
  }

 private:
  struct Slot {
    Bits key;
    std::int32_t number;  // 0 if empty.
  };

  // So sparse that most keys are found at the first try.
  static constexpr std::size_t kSlotsPerKey = 3;
  // 2^64 over the golden ratio spreads runs of keys evenly.
  static constexpr std::uint64_t kMultiplier = 0x9E3779B97F4A7C15;

  Slot& find(Bits key) {
    // A double that is a small whole number differs only in its high bits.
    const std::uint64_t wide = key;
    std::size_t i = ((wide ^ (wide >> 32)) * kMultiplier) >> (64 - bits_);
    while (slots_[i].number != 0 && slots_[i].key != key)
      i = (i + 1) & (slots_.size() - 1);
    return slots_[i];
  }

  void grow() {
    std::vector<Slot> old(std::size_t{1} << ++bits_);
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.number != 0) find(slot.key) = slot;
    }
  }

  int bits_ = 8;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << bits_);
  std::int32_t count_ = 0;
};

}  // namespace

template <class Bits>
std::vector<std::size_t> number_keys(const void* keys, Span<std::int32_t> codes,
                                     const Engine& engine) {
  KeyTable<Bits> table;
  std::vector<std::size_t> firsts;
  for_each_index(engine, codes.size(), [&](std::size_t i) {
    Bits key = 0;
    std::memcpy(&key, static_cast<const char*>(keys) + i * sizeof key,
                sizeof key);
    codes[i] = table.number(key);
    if (static_cast<std::size_t>(codes[i]) > firsts.size()) firsts.push_back(i);
  });
  return firsts;
}

template std::vector<std::size_t> number_keys<std::uint32_t>(const void*,
                                                             Span<std::int32_t>,
                                                             const Engine&);
template std::vector<std::size_t> number_keys<std::uint64_t>(const void*,
                                                             Span<std::int32_t>,
                                                             const Engine&);

Groups::Groups(const Rows& rows)
    : whole_(rows), starts_{0, rows.values.size()} {}

Groups::Groups(const Rows& rows, Span<const std::int32_t> codes,
               std::size_t count, const Engine& engine)
    : whole_(rows), starts_(count + 1) {
  if (codes.size() != rows.values.size())
    throw std::invalid_argument("the groups and the data differ in length");
  for_each_index(engine, codes.size(), [&](std::size_t i) {
    if (codes[i] < 1 || static_cast<std::size_t>(codes[i]) > count)
      throw std::invalid_argument("a row's group is not among the levels");
    ++starts_[codes[i]];
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  values_ = deal(rows.values, codes, engine);
  if (rows.weights) weights_ = deal(*rows.weights, codes, engine);
}

Groups::Buffer Groups::deal(const Column& column,
                            Span<const std::int32_t> codes,
                            const Engine& engine) const {
  // Each write lands far from the last, so its line is asked for early.
  constexpr std::size_t kAhead = 16;
  Buffer dealt(new double[column.size()]);
  std::vector<std::size_t> next = starts_;
  for_each_index(engine, column.size(), [&](std::size_t i) {
    if (i + kAhead < codes.size())
      __builtin_prefetch(dealt.get() + next[codes[i + kAhead] - 1], 1);
    dealt[next[codes[i] - 1]++] = column[i];
  });
  return dealt;
}

Rows Groups::operator[](std::size_t group) const {
  if (!values_) return whole_;
  const std::size_t start = starts_[group];
  const std::size_t count = starts_[group + 1] - start;
  Rows rows{Column(values_.get() + start, count)};
  if (weights_) rows.weights = Column(weights_.get() + start, count);
  rows.weighting = whole_.weighting;
  return rows;
}

void Groups::for_each(const Engine& engine, std::size_t rows_per_block,
                      const Work& work) const {
  // Runs of small groups, as the group that each starts with.
  std::vector<std::size_t> cuts = {0};
  const auto is_large = [&](std::size_t group) {
    return starts_[group + 1] - starts_[group] > kSmallSample;
  };
  // Even a group with no rows costs about as much as this many.
  constexpr std::size_t kRowsOfOverhead = 32;
  std::size_t load = 0;
  for (std::size_t group = 0; group < size(); ++group) {
    if (is_large(group)) {
      work(group, (*this)[group], engine);
    } else {
      load += starts_[group + 1] - starts_[group] + kRowsOfOverhead;
    }
    if (load >= rows_per_block || group + 1 == size()) {
      cuts.push_back(group + 1);
      load = 0;
    }
  }
  const Engine alone{1, engine.simd};
  for_each_block(engine, Blocks{cuts.size() - 1, 1}, [&](const Block& block) {
    for (std::size_t group = cuts[block.index]; group < cuts[block.index + 1];
         ++group) {
      if (!is_large(group)) work(group, (*this)[group], alone);
    }
  });
}

}  // namespace sandpile
