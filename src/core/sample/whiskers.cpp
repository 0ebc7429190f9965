#include "core/sample/whiskers.h"

#include <algorithm>
#include <cmath>

#include "core/sample/sieve.h"

namespace sandpile {
namespace {

void search(const Rows& rows, const Block& block, Interval fences, Simd simd,
            Whiskers& found) {
  BatchBuffer buffer;
  for (std::size_t begin = block.begin; begin < block.end;
       begin += kBatchSize) {
    // Read raw, because infinite values are outliers too.
    const std::size_t count = std::min(kBatchSize, block.end - begin);
    const double* x = rows.values.read(begin, count, buffer.x.data());
    const bool more = x != buffer.x.data() && begin + 2 * count <= block.end;
    const Batch batch{x, nullptr, count, more ? x + count : x};

    // Soon nearly every value lies between the ends found so far.
    Sieve(batch, found.ends, simd).for_each([&](std::size_t i) {
      const double weight = rows.weight_at(begin + i);
      if (weight == 0) return;
      if (x[i] < fences.lo || x[i] > fences.hi) {
        found.outside.push_back({x[i], weight});
      } else {
        found.ends.widen({x[i], x[i]});
      }
    });
  }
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
        all.outside.insert(all.outside.end(), part.outside.begin(),
                           part.outside.end());
        part.outside.clear();
      });
  return all;
}

}  // namespace sandpile
