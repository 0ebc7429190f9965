#include "core/sample/whiskers.h"

#include <algorithm>
#include <cmath>

#include "core/sample/pages.h"
#include "core/sample/sieve.h"

namespace sandpile {
namespace {

void search(const Rows& rows, const Block& block, Interval fences, Simd simd,
            Whiskers& found) {
  const bool all_ones = !rows.weights && !rows.weighted();
  BatchBuffer buffer;
  for (std::size_t begin = block.begin; begin < block.end;
       begin += kBatchSize) {
    // Read raw, because infinite values are outliers too.
    const std::size_t count = std::min(kBatchSize, block.end - begin);
    const double* x = rows.values.read(begin, count, buffer.x.data());
    const bool more = x != buffer.x.data() && begin + 2 * count <= block.end;
    const Batch batch{x, nullptr, count, more ? x + count : x};

    const auto weight_of = [&](std::size_t i) {
      return all_ones ? 1 : rows.weight_at(begin + i);
    };
    // In sorted data, this row spares the look at all the others.
    const double last = x[count - 1];
    if (last >= fences.lo && last <= fences.hi && weight_of(count - 1) > 0)
      found.ends.widen({last, last});
    // Soon nearly every value lies between the ends found so far.
    Sieve(batch, found.ends, simd).for_each([&](std::size_t i) {
      const double weight = weight_of(i);
      if (weight == 0) return;
      // One branch, since an outlier's side is a coin toss.
      if (static_cast<int>(x[i] < fences.lo) +
              static_cast<int>(x[i] > fences.hi) >
          0) {
        found.outside.push_back({x[i], weight});
      } else {
        found.ends.widen({x[i], x[i]});
      }
    });
  }
}

// Makes room, in one step, for as many outliers as the first of several blocks
// foretells. Only the pages that are written to take up memory.
void expect_outliers(std::size_t in_first, std::size_t blocks,
                     std::vector<WeightedRow>& all) {
  all.reserve((in_first + in_first / 8) * blocks);
  prefer_large_pages(all.data(), all.capacity() * sizeof(WeightedRow));
}

}  // namespace

Whiskers find_whiskers(const Rows& rows, Interval fences,
                       const Engine& engine) {
  Whiskers all;
  reduce_blocks(
      engine, rows.blocks(), [] { return Whiskers{}; },
      [&](Whiskers& part, const Block& block) {
        search(rows, block, fences, engine.simd, part);
      },
      [&](Whiskers& part) {
        all.ends.widen(part.ends);
        if (all.outside.empty())
          expect_outliers(part.outside.size(), rows.blocks().count(),
                          all.outside);
        all.outside.insert(all.outside.end(), part.outside.begin(),
                           part.outside.end());
        part.outside.clear();
      });
  return all;
}

}  // namespace sandpile
