#include "core/multivariate/tree.h"

#include <algorithm>
#include <cmath>

#include "core/base/errors.h"
#include "core/multivariate/tiling.h"

namespace sandpile {

// Under a millisecond of work.
constexpr std::size_t kRowsBetweenPolls = 1 << 14;

Tree::Tree(const Cloud& cloud, RowList rows, const Engine& engine)
    : columns_(cloud.columns()), places_(rows.size()) {
  if (rows.empty()) return;
  const std::size_t d = columns_;
  std::vector<double> z(rows.size() * d);
  std::vector<Keyed> order(rows.size());
  for_each_block(engine, Blocks{rows.size(), kRowsBetweenPolls},
                 [&](const Block& block) {
                   for (std::size_t i = block.begin; i < block.end; ++i) {
                     cloud.read(rows[i], &z[i * d]);
                     order[i].second = i;
                   }
                 });
  if (!std::all_of(z.begin(), z.end(),
                   [](double v) { return std::isfinite(v); }))
    throw LimitError("scale");
  split(z, order, 0, rows.size(), engine);

  const std::size_t leaves = Blocks{rows.size(), kLeafSize}.count();
  points_.resize(leaves * (d + 2));
  const double log_equal = std::log(cloud.table.share(0));
  for (std::size_t place = 0; place < leaves * kLeafSize; ++place) {
    const std::size_t i = order[std::min(place, rows.size() - 1)].second;
    LeafArray* leaf = &points_[place / kLeafSize * (d + 2)];
    const std::size_t slot = place % kLeafSize;
    for (std::size_t j = 0; j < d; ++j) leaf[j][slot] = z[i * d + j];
    leaf[d][slot] = kLogOfNothing;
    if (place >= rows.size()) continue;
    places_[i] = place;
    leaf[d + 1][slot] = cloud.table.share(rows[i]);
    leaf[d][slot] = cloud.table.shares == nullptr
                        ? log_equal
                        : std::log(cloud.table.share(rows[i]));
  }
}

Tree::Tree(const Tiling& tiling)
    : columns_(tiling.columns()), places_(tiling.size()) {
  const std::size_t d = columns_;
  const std::size_t leaves = Blocks{tiling.size(), kLeafSize}.count();
  points_.resize(leaves * (d + 2));
  double share = 1;
  double log_share = 0;
  for (std::size_t place = 0; place < leaves * kLeafSize; ++place) {
    const double* z = tiling.point(std::min(place, tiling.size() - 1));
    LeafArray* leaf = &points_[place / kLeafSize * (d + 2)];
    const std::size_t slot = place % kLeafSize;
    for (std::size_t j = 0; j < d; ++j) leaf[j][slot] = z[j];
    leaf[d][slot] = kLogOfNothing;
    if (place >= tiling.size()) continue;
    places_[tiling.row(place)] = place;
    if (tiling.share(place) != share) {
      share = tiling.share(place);
      log_share = std::log(share);
    }
    leaf[d][slot] = log_share;
    leaf[d + 1][slot] = share;
  }
  enclose(0, leaves);
}

void Tree::enclose(std::size_t first_leaf, std::size_t end_leaf) {
  const std::size_t node = nodes_.size();
  nodes_.push_back({0, first_leaf});
  if (end_leaf - first_leaf == 1) {
    for (std::size_t j = 0; j < columns_; ++j) {
      Interval side{kInfinity, -kInfinity};
      for (const double z : coordinates(first_leaf, j)) side.widen({z, z});
      boxes_.push_back(side);
    }
    return;
  }
  boxes_.resize(boxes_.size() + columns_);
  const std::size_t middle = (first_leaf + end_leaf) / 2;
  enclose(first_leaf, middle);
  const std::size_t second = nodes_[node].second_child = nodes_.size();
  enclose(middle, end_leaf);
  for (std::size_t j = 0; j < columns_; ++j) {
    Interval& side = boxes_[node * columns_ + j];
    side = boxes_[(node + 1) * columns_ + j];
    side.widen(boxes_[second * columns_ + j]);
  }
}

void Tree::split(const std::vector<double>& z, std::vector<Keyed>& order,
                 std::size_t begin, std::size_t end, const Engine& engine) {
  const std::size_t node = nodes_.size();
  nodes_.push_back({0, begin / kLeafSize});
  boxes_.resize(boxes_.size() + columns_, {kInfinity, -kInfinity});
  Interval* box = &boxes_[node * columns_];
  for (std::size_t i = begin; i < end; ++i) {
    const double* point = &z[order[i].second * columns_];
    for (std::size_t j = 0; j < columns_; ++j)
      box[j].widen({point[j], point[j]});
  }
  if (end - begin <= kLeafSize) return;
  if (end - begin > kRowsBetweenPolls)
    engine.poll(static_cast<double>(begin) / static_cast<double>(order.size()));

  const std::size_t widest = std::max_element(box, box + columns_,
                                              [](Interval a, Interval b) {
                                                return a.width() < b.width();
                                              }) -
                             box;
  for (std::size_t i = begin; i < end; ++i)
    order[i].first = z[order[i].second * columns_ + widest];
  const std::size_t middle =
      begin + Blocks{end - begin, kLeafSize}.count() / 2 * kLeafSize;
  std::nth_element(
      order.begin() + begin, order.begin() + middle, order.begin() + end,
      [](const Keyed& a, const Keyed& b) { return a.first < b.first; });
  split(z, order, begin, middle, engine);
  nodes_[node].second_child = nodes_.size();
  split(z, order, middle, end, engine);
}

}  // namespace sandpile
