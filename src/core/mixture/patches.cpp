#include "core/mixture/patches.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sandpile {
namespace {

// Enough for a mixture with no narrow component to need few more.
constexpr std::size_t kFirstPatches = 2048;
// A patch's rows are taken to lie within so many of its sds from its mean.
constexpr double kPatchReach = 3;
// A component this far under another, in logarithms, claims next to no rows.
constexpr double kNoClaim = 9;
// In a component's sds. The points' error falls as the cube of this, or faster.
constexpr double kWidestPatch = 0.15;

// A component, by the inverse of its covariance.
struct PlaneComponent {
  PlaneComponent(const Mixture& mixture, std::size_t c)
      : x(mixture.means[2 * c]), y(mixture.means[2 * c + 1]) {
    const Matrix covariance = mixture.covariance(c);
    const double determinant =
        covariance[0] * covariance[3] - square(covariance[1]);
    xx = covariance[3] / determinant;
    xy = -covariance[1] / determinant;
    yy = covariance[0] / determinant;
    log_peak = std::log(mixture.proportions[c]) - std::log(determinant) / 2;
  }

  double width_of(const RowPatch& patch) const {
    return std::sqrt(xx * patch.xx + 2 * xy * patch.xy + yy * patch.yy);
  }

  // The least and the most that its log-density may be over the patch.
  Interval logs_over(const RowPatch& patch) const {
    const double dx = patch.mean.x - x;
    const double dy = patch.mean.y - y;
    const double distance =
        std::sqrt(xx * dx * dx + 2 * xy * dx * dy + yy * dy * dy);
    const double reach = kPatchReach * width_of(patch);
    return {log_peak - square(distance + reach) / 2,
            log_peak - square(std::max(distance - reach, 0.0)) / 2};
  }

  double x, y;
  double xx, xy, yy;
  double log_peak;
};

// The component beside which the patch is too wide, or null. Where one
// component has all the rows, their mean and covariance are all that matter.
const PlaneComponent* too_narrow_for(const RowPatch& patch,
                                     const std::vector<PlaneComponent>& all) {
  const auto is_narrow = [&](const PlaneComponent& one) {
    return one.width_of(patch) > kWidestPatch;
  };
  if (std::none_of(all.begin(), all.end(), is_narrow)) return nullptr;
  double assured = -kInfinity;
  for (const PlaneComponent& one : all)
    assured = std::max(assured, one.logs_over(patch).lo);
  const PlaneComponent* narrowest = nullptr;
  int claims = 0;
  for (const PlaneComponent& one : all) {
    if (one.logs_over(patch).hi < assured - kNoClaim) continue;
    if (claims++ == 0 || one.width_of(patch) > narrowest->width_of(patch))
      narrowest = &one;
  }
  return claims > 1 && is_narrow(*narrowest) ? narrowest : nullptr;
}

// The corners of a rectangle on the principal axes, so that rows on a line give
// points on it.
std::array<PlaneRow, 4> corners_of(const RowPatch& patch) {
  const double angle = std::atan2(2 * patch.xy, patch.xx - patch.yy) / 2;
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  const double total = patch.xx + patch.yy;
  const double excess = std::hypot(patch.xx - patch.yy, 2 * patch.xy);
  const double along = std::sqrt((total + excess) / 2);
  const double across = std::sqrt(std::max(total - excess, 0.0) / 2);
  const auto corner = [&](double u, double v) -> PlaneRow {
    return {patch.mean.x + u * cosine - v * sine,
            patch.mean.y + u * sine + v * cosine, patch.mean.share / 4};
  };
  return {corner(-along, -across), corner(-along, across),
          corner(along, -across), corner(along, across)};
}

}  // namespace

RowPatch::RowPatch(PlaneRow* first, PlaneRow* last) : begin(first), end(last) {
  // Measured from one of the rows, so that ties have no spread at all.
  PlaneRow sum = {};
  std::array<double, 3> products = {};
  for (const PlaneRow* row = begin; row != end; ++row) {
    const double dx = row->x - begin->x;
    const double dy = row->y - begin->y;
    sum = {sum.x + row->share * dx, sum.y + row->share * dy,
           sum.share + row->share};
    products[0] += row->share * dx * dx;
    products[1] += row->share * dx * dy;
    products[2] += row->share * dy * dy;
  }
  const double dx = sum.x / sum.share;
  const double dy = sum.y / sum.share;
  mean = {begin->x + dx, begin->y + dy, sum.share};
  xx = std::max(products[0] / sum.share - dx * dx, 0.0);
  xy = products[1] / sum.share - dx * dy;
  yy = std::max(products[2] / sum.share - dy * dy, 0.0);
  if (xx + yy == 0) {
    points[0] = mean;
  } else if (static_cast<std::size_t>(end - begin) <= points.size()) {
    std::copy(begin, end, points.begin());
  } else {
    points = corners_of(*this);
  }
}

bool RowPatch::halve_into(std::vector<RowPatch>& halves, bool by_x) const {
  // So few rows already stand for themselves.
  if (static_cast<std::size_t>(end - begin) <= points.size()) return false;
  const auto column = by_x ? &PlaneRow::x : &PlaneRow::y;
  const double cut = mean.*column;
  // Which side a row is on is too random to branch on.
  PlaneRow* middle = begin;
  for (PlaneRow* row = begin; row != end; ++row) {
    const bool below = row->*column < cut;
    std::swap(*row, *middle);
    middle += below ? 1 : 0;
  }
  if (middle == begin || middle == end) return false;
  halves.emplace_back(begin, middle);
  halves.emplace_back(middle, end);
  return true;
}

Patches::Patches(const Table& table, const Engine& engine) : engine_(engine) {
  rows_.reserve(table.rows);
  for_each_index(engine, table.rows, [&](std::size_t i) {
    if (table.share(i) > 0)
      rows_.push_back({table.column(0)[i], table.column(1)[i], table.share(i)});
  });
  // By share alone the tails would be blurred, and by spread the peaks.
  const auto is_finer = [](const RowPatch& a, const RowPatch& b) {
    return a.mean.share * std::sqrt(a.xx + a.yy) <
           b.mean.share * std::sqrt(b.xx + b.yy);
  };
  std::vector<RowPatch> heap = {{rows_.data(), rows_.data() + rows_.size()}};
  while (!heap.empty() && heap.size() + coarsest_.size() < kFirstPatches) {
    engine.poll(0);
    std::pop_heap(heap.begin(), heap.end(), is_finer);
    const RowPatch patch = heap.back();
    heap.pop_back();
    if (patch.halve_into(heap, patch.xx > patch.yy)) {
      std::push_heap(heap.begin(), heap.end() - 1, is_finer);
      std::push_heap(heap.begin(), heap.end(), is_finer);
    } else {
      coarsest_.push_back(patch);
    }
  }
  coarsest_.insert(coarsest_.end(), heap.begin(), heap.end());
  reset();
}

bool Patches::refine_for(const Mixture& mixture) {
  std::vector<PlaneComponent> components;
  components.reserve(mixture.size());
  for (std::size_t c = 0; c < mixture.size(); ++c)
    components.emplace_back(mixture, c);
  const std::size_t before = patches_.size();
  for (std::size_t i = 0; i < patches_.size();) {
    const RowPatch patch = patches_[i];
    const PlaneComponent* narrow = too_narrow_for(patch, components);
    if (narrow != nullptr &&
        patch.halve_into(patches_,
                         narrow->xx * patch.xx > narrow->yy * patch.yy)) {
      patches_[i] = patches_.back();
      patches_.pop_back();
      if (patches_.size() % kFirstPatches == 0) engine_.poll(0);
    } else {
      ++i;
    }
  }
  if (patches_.size() == before) return false;
  gather_points();
  return true;
}

void Patches::reset() {
  patches_ = coarsest_;
  gather_points();
}

void Patches::gather_points() {
  std::vector<double> ys;
  points_.values.clear();
  points_.shares.clear();
  for (const RowPatch& patch : patches_) {
    for (const PlaneRow& point : patch.points) {
      if (point.share == 0) continue;
      points_.values.push_back(point.x);
      ys.push_back(point.y);
      points_.shares.push_back(point.share);
    }
  }
  points_.values.insert(points_.values.end(), ys.begin(), ys.end());
}

}  // namespace sandpile
