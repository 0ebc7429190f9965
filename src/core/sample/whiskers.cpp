#include "core/sample/whiskers.h"

#include <algorithm>
#include <cmath>

namespace sandpile {
namespace {

void search(const Rows& rows, const Block& block, Interval fences,
            Whiskers& found) {
  BatchBuffer buffer;
  Interval ends = found.ends;
  for (std::size_t begin = block.begin; begin < block.end;
       begin += kBatchSize) {
    const std::size_t count = std::min(kBatchSize, block.end - begin);
    const double* x = rows.values.read(begin, count, buffer.x.data());
    for (std::size_t i = 0; i < count; ++i) {
      // Soon nearly every value lies between the ends found so far.
      if ((x[i] >= ends.lo && x[i] <= ends.hi) || std::isnan(x[i])) continue;
      const double weight = rows.weight_at(begin + i);
      if (weight == 0) continue;
      if (x[i] < fences.lo || x[i] > fences.hi) {
        found.outside.push_back({x[i], weight});
      } else {
        ends.widen({x[i], x[i]});
      }
    }
  }
  found.ends = ends;
}

}  // namespace

Whiskers find_whiskers(const Rows& rows, Interval fences,
                       const Engine& engine) {
  Whiskers all;
  reduce_blocks(
      engine, rows.blocks(), [] { return Whiskers{}; },
      [&](Whiskers& part, const Block& block) {
        search(rows, block, fences, part);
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
