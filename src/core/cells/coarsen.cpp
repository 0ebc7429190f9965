#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/cells/cells.h"

namespace sandpile {
namespace {

// Lists the edges of `coarse`, and gives each cell's place among them. In a
// tail it is a coin toss whether two cells merge, so nothing branches on that.
std::vector<std::uint32_t> place_within(const Cells& cells, Cells& coarse,
                                        Simd simd) {
  std::vector<std::uint32_t> places(cells.size());
  coarse.left.resize(cells.size());
  dispatch(simd, [&](auto /*lanes*/) SANDPILE_VECTOR_CODE {
    const double width = coarse.width;
    std::uint32_t count = 0;
    double previous = kNaN;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const double left = cell_edge(cells.left[i], width, 1 / width);
      count +=
          static_cast<std::uint32_t>(left != std::exchange(previous, left));
      places[i] = count - 1;
      coarse.left[count - 1] = left;
    }
    coarse.left.resize(count);
  });
  return places;
}

}  // namespace

Cells coarsen(const Cells& cells, double width, const Engine& engine) {
  if (width == cells.width) return cells;
  Cells coarse{width, {}, {}};
  const std::vector<std::uint32_t> places =
      place_within(cells, coarse, engine.simd);
  coarse.moments.resize(coarse.size());
  const auto first_in = [&](std::size_t place) -> std::size_t {
    return std::lower_bound(places.begin(), places.end(), place) -
           places.begin();
  };
  for_each_block(
      engine, Blocks{coarse.size(), 1 << 13}, [&](const Block& block) {
        dispatch(engine.simd, [&](auto /*lanes*/) SANDPILE_VECTOR_CODE {
          const double inverse_width = 1 / width;
          const double scale = cells.width * inverse_width;
          const std::size_t end = first_in(block.end);
          for (std::size_t i = first_in(block.begin); i < end; ++i) {
            const double offset =
                (cells.left[i] - coarse.left[places[i]]) * inverse_width;
            coarse.moments[places[i]] +=
                cells.moments[i].moved(scale, offset + (scale - 1) / 2);
          }
        });
      });
  return coarse;
}

}  // namespace sandpile
