#include "core/spline/continuum.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sandpile {
namespace {

// A lump with more of the mass than this, and more than a row's worth, could
// draw the mesh in closer than its own place is known.
constexpr double kHeavyShare = 1.0 / 1024;
constexpr double kHeavyRows = 1.37;

// A point this near a cell's edge, as a share of the cell, is on it.
constexpr double kOnEdge = 1e-7;

// A run may be a few rounded values, so it too reaches halfway to its
// neighbours, though not across a void.
Interval widened_run(Interval run, const std::vector<Lump>& lumps) {
  const auto own = std::partition_point(
      lumps.begin(), lumps.end(),
      [&](const Lump& lump) { return lump.span.lo < run.lo; });
  const auto reach = [&](double gap) {
    return std::clamp(gap, 0.0, run.width()) / 2;
  };
  const bool last = lumps.end() - own <= 1;
  return {run.lo - (own == lumps.begin() ? 0 : reach(run.lo - own[-1].span.hi)),
          run.hi + (last ? 0 : reach(own[1].span.lo - run.hi))};
}

// A heavy weight makes no spike: the row is spread over the least of the two
// gaps on each side. That is none of a void's width, where it stands alone.
Interval widened_point(const std::vector<Lump>& loose, std::size_t i,
                       double widest, Interval bounds) {
  double gap = widest;
  for (std::size_t k = std::max<std::size_t>(i, 2) - 1;
       k <= i + 2 && k < loose.size(); ++k)
    gap = std::min(gap, loose[k].span.lo - loose[k - 1].span.hi);
  const double x = loose[i].span.lo;
  return {std::max(x - gap / 2, bounds.lo), std::min(x + gap / 2, bounds.hi)};
}

// Each rise of the cumulative mass starts and ends half a row short, which
// bridges the gaps between them.
Curve quantile_corners(const Curve& cumulative) {
  Curve corners;
  corners.x.reserve(cumulative.x.size());
  corners.y.reserve(cumulative.x.size());
  const auto add = [&](double mass, double value) {
    corners.x.push_back(mass);
    corners.y.push_back(value);
  };
  for (std::size_t i = 1; i < cumulative.x.size(); ++i) {
    const Interval masses{cumulative.y[i - 1], cumulative.y[i]};
    const Interval values{cumulative.x[i - 1], cumulative.x[i]};
    if (masses.width() > 1) {
      const double inset = values.width() / masses.width() / 2;
      add(masses.lo + 0.5, values.lo + inset);
      add(masses.hi - 0.5, values.hi - inset);
    } else if (masses.width() > kCountSlack) {
      add(masses.middle(), values.middle());
    }
  }
  return corners;
}

}  // namespace

Continuum::Continuum(const std::vector<Lump>& lumps, Grain grain, double size,
                     Interval bounds)
    : size_(size) {
  const double total =
      total_of(grain.loose, &Lump::mass) + total_of(grain.blocks, &Lump::mass);
  for (std::vector<Lump>* some : {&grain.loose, &grain.blocks}) {
    for (Lump& lump : *some) {
      lump.mass = lump.mass / total * size;
      range_.widen(lump.span);
    }
  }
  Interval blocked{kInfinity, -kInfinity};
  for (const Lump& block : grain.blocks) {
    blurs_.push_back(block.span);
    blocked.widen(block.span);
  }
  double widest = range_.width();
  for (const Interval blur : blurs_) widest = std::min(widest, blur.width());
  const std::vector<Lump> loose = std::exchange(grain.loose, {});
  mass_before_.push_back(0);
  for (std::size_t i = 0; i < loose.size(); ++i) {
    Lump lump = loose[i];
    const bool heavy = lump.mass > std::max(kHeavyShare * size, kHeavyRows);
    if (!lump.is_point()) {
      lump.span = widened_run(lump.span, lumps);
    } else if (heavy) {
      lump.span = widened_point(loose, i, widest, bounds);
    }
    if (lump.is_point()) {
      grain.loose.push_back(lump);
      points_.push_back(lump.span.lo);
      mass_before_.push_back(mass_before_.back() + lump.mass);
    } else {
      if (heavy) blurs_.push_back(lump.span);
      grain.blocks.push_back(lump);
      range_.widen(lump.span);
    }
  }
  ends_in_block_ = {blocked.lo == range_.lo, blocked.hi == range_.hi};
  std::sort(
      grain.blocks.begin(), grain.blocks.end(),
      [](const Lump& a, const Lump& b) { return a.centre() < b.centre(); });
  quantiles_ = quantile_corners(cumulative_mass(grain));
  blocks_ = std::move(grain.blocks);
}

double Continuum::quantile(double share) const {
  const std::vector<double>& masses = quantiles_.x;
  const std::vector<double>& values = quantiles_.y;
  const double mass = share * size_;
  const auto i = static_cast<std::size_t>(
      std::upper_bound(masses.begin(), masses.end(), mass) - masses.begin());
  if (i == 0) return values.front();
  if (i == masses.size()) return values.back();
  const double along = (mass - masses[i - 1]) / (masses[i] - masses[i - 1]);
  // Rounding in the masses must not carry a share out into a vast gap.
  if (along < kOnEdge) return values[i - 1];
  if (along > 1 - kOnEdge) return values[i];
  return values[i - 1] + along * (values[i] - values[i - 1]);
}

// A point on an edge gives half to each side, as symmetric data require.
void Continuum::add_points(const std::vector<double>& edges,
                           std::vector<double>& counts) const {
  auto next = points_.begin();
  double before = 0;
  for (std::size_t cell = 0; cell + 1 < counts.size(); ++cell) {
    const double edge = edges[cell + 1];
    const double slack =
        kOnEdge * std::min(edge - edges[cell], edges[cell + 2] - edge);
    next = std::lower_bound(next, points_.end(), edge - slack);
    auto past = next;
    while (past != points_.end() && *past <= edge + slack) ++past;
    const double after = (mass_before_[next - points_.begin()] +
                          mass_before_[past - points_.begin()]) /
                         2;
    counts[cell] += after - before;
    before = after;
  }
  counts.back() += mass_before_.back() - before;
}

std::vector<double> Continuum::counts(
    const std::vector<double>& edges,
    const std::vector<double>& heights) const {
  std::vector<double> counts(heights.size());
  add_points(edges, counts);
  std::size_t first = 0;
  for (const Lump& block : blocks_) {
    while (first > 0 && edges[first] > block.span.lo) --first;
    while (first + 1 < counts.size() && edges[first + 1] <= block.span.lo)
      ++first;
    const auto claim = [&](std::size_t cell) {
      const double overlap = std::min(edges[cell + 1], block.span.hi) -
                             std::max(edges[cell], block.span.lo);
      return heights[cell] * (overlap / block.span.width());
    };
    double claimed = 0;
    std::size_t end = first;
    while (end < counts.size() && edges[end] < block.span.hi)
      claimed += claim(end++);
    for (std::size_t cell = first; cell < end; ++cell)
      counts[cell] += block.mass * (claim(cell) / claimed);
  }
  return counts;
}

}  // namespace sandpile
