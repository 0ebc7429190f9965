#include "core/multivariate/quilted_sums.h"

namespace sandpile {
namespace {

bool are_the_data(const Targets& targets, const Cloud& data) {
  const Cloud& cloud = targets.cloud;
  return targets.only.empty() && cloud.table.values == data.table.values &&
         cloud.rows() == data.rows() && cloud.map == data.map &&
         cloud.centre == data.centre;
}

// The places of the few rows, if any, that each outweigh all the others but
// these. On a quilt, their errors would drown those others' sums.
RowList dominant_places(const Tiling& data) {
  // More of them than this leave few targets out of their own reach.
  constexpr std::size_t kMostDominant = 32;
  RowList places = all_rows(data.size());
  std::size_t count = std::min(kMostDominant, places.size());
  std::partial_sort(places.begin(), places.begin() + count, places.end(),
                    [&](std::size_t a, std::size_t b) {
                      return data.share(a) > data.share(b);
                    });
  double lighter = 0;
  for (std::size_t k = count; k < places.size(); ++k)
    lighter += data.share(places[k]);
  while (count > 0 && data.share(places[count - 1]) <= lighter)
    lighter += data.share(places[--count]);
  places.resize(count);
  return places;
}

}  // namespace

bool QuiltedSums::suits(const Cloud& data, const Targets& targets) {
  // With fewer, the tree is about as quick, and it is exact.
  constexpr std::size_t kLeastRows = 500;
  return data.columns() >= 2 && data.columns() <= kMostTiledColumns &&
         data.rows() >= kLeastRows && targets.cloud.rows() > 0;
}

QuiltedSums::QuiltedSums(const Cloud& data, const Targets& targets,
                         bool with_moments, const Engine& engine)
    : table_(data.table), remaining_(targets.remaining), data_(data, engine) {
  if (!are_the_data(targets, data))
    others_.emplace(targets.cloud, targets.rows(), data_, engine);
  const Tiling& places = others_ ? *others_ : data_;
  const RowList dominant =
      table_.shares != nullptr ? dominant_places(data_) : RowList{};
  found_ = dominant.empty() ? quilt_sums(data_, places, with_moments, engine)
                            : quilt_sums(data_.without(dominant), places,
                                         with_moments, engine);
  for (const std::size_t place : dominant) {
    for_each_index(engine, places.size(), [&](std::size_t i) {
      add_term(data_.point(place), data_.share(place), places, i, -kInfinity,
               found_);
    });
  }
}

}  // namespace sandpile
