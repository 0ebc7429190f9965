#include "core/multivariate/mirrors.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace sandpile {

void reflect(double x, const Walls& walls, std::vector<Reflection>& images) {
  const auto [lo, hi] = walls.bounds;
  const double below = lo - (x - lo);
  const double above = hi - (x - hi);
  images.assign(1, {x, 1});
  if (std::isfinite(lo)) images.push_back({below, -1});
  if (std::isfinite(hi)) images.push_back({above, -1});
  for (std::size_t k = 2; k <= walls.copies; ++k) {
    const bool turned = k % 2 == 1;
    const double shift = static_cast<double>(k - k % 2) * (hi - lo);
    images.push_back({(turned ? below : x) - shift, turned ? -1.0 : 1.0});
    images.push_back({(turned ? above : x) + shift, turned ? -1.0 : 1.0});
  }
}

Mirrors::Mirrors(std::vector<Walls> walls, const Kernel& kernel,
                 const Whitening& scale)
    : walls_(std::move(walls)),
      kernel_(kernel),
      reflections_(walls_.size()),
      signs_(walls_.size(), 1) {
  for (std::size_t j = 0; j < walls_.size(); ++j) {
    for (Interval* ends : {&walls_[j].bounds, &walls_[j].data})
      *ends = {ends->lo - scale.centre[j], ends->hi - scale.centre[j]};
    if (std::isfinite(walls_[j].bounds.lo) ||
        std::isfinite(walls_[j].bounds.hi))
      bounded_.push_back(j);
  }
  if (are_absent()) return;
  Matrix directions = scale.root.transposed();
  for (std::size_t j = 0; j < walls_.size(); ++j) {
    widths_.push_back(norm(directions.column(j)));
    for (std::size_t i = 0; i < walls_.size(); ++i)
      directions(i, j) /= widths_[j];
  }
  elongation_ = eigensystem(outer_square(directions)).values.back();
}

void Mirrors::fold(double* x) const {
  for (const std::size_t j : bounded_) {
    const auto [lo, hi] = walls_[j].bounds;
    const double period = 2 * (hi - lo);
    const auto depth = [&](double past) {
      const double rest = std::fmod(past, period);
      return std::min(rest, period - rest);
    };
    if (x[j] < lo) {
      x[j] = lo + depth(lo - x[j]);
    } else if (x[j] > hi) {
      x[j] = hi - depth(x[j] - hi);
    }
  }
}

double Mirrors::log_ceiling(std::size_t column, double position) const {
  const Interval data = walls_[column].data;
  const double gap =
      std::max(data.lo - position, position - data.hi) / widths_[column];
  if (gap <= 0) return 0;
  if (kernel_.is_gaussian()) return -gap * gap / 2;
  // A kernel's logarithm goes on falling after its value has underflowed.
  return std::log(std::max(kernel_.value(gap) / kernel_.value(0),
                           std::numeric_limits<double>::min()));
}

}  // namespace sandpile
