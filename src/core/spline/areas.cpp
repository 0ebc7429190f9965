#include "core/spline/areas.h"

#include <algorithm>
#include <cmath>

#include "core/base/legendre.h"
#include "core/base/solve.h"

namespace sandpile {
namespace {

// The exponential of anything less is 0.
constexpr double kUnderflow = -745;

// Up to this roughness, the eight-point rule integrates exp(g) to 13 digits.
constexpr double kMostRoughness = 4;

// The higher terms count for more, as they do in the rule's error.
double roughness(const Cubic& g) {
  const Cubic centred = rebased(g, 0.5, 1);
  return std::abs(centred[1]) + 4 * std::abs(centred[2]) +
         16 * std::abs(centred[3]);
}

// A cubic is never above the highest of its Bernstein coefficients.
double ceiling_of(const Cubic& g) {
  return g[0] +
         std::max({0.0, g[1] / 3, (2 * g[1] + g[2]) / 3, g[1] + g[2] + g[3]});
}

}  // namespace

double Areas::Panel::area(double from, double to) const {
  return integrate([this](double t) { return std::exp(value_at(g, t)); },
                   {from, to}, 1);
}

Areas::Areas(const LogSpline& spline)
    : origin_(spline.origin), support_(spline.support) {
  for (std::size_t j = 0; j < spline.cubics.size(); ++j)
    add_panels(spline.piece(j), spline.cubics[j]);
  below_.resize(panels_.size() + 1);
  above_.resize(panels_.size() + 1);
  for (std::size_t i = 0; i < panels_.size(); ++i) {
    above_[i] = panels_[i].area(0, 1);
    below_[i + 1] = below_[i] + above_[i];
  }
  for (std::size_t i = panels_.size(); i-- > 0;) above_[i] += above_[i + 1];
}

void Areas::add_panels(Interval span, const Cubic& g) {
  Panel panel{span, g};
  panel.g[0] += std::log(span.width());
  const double ceiling = ceiling_of(panel.g);
  const double middle = span.middle();
  // No density overflows, so only a damaged one would be halved without end.
  const bool matters = ceiling > kUnderflow && panel.g[0] < -kUnderflow;
  if (roughness(g) > kMostRoughness && matters && middle > span.lo &&
      middle < span.hi) {
    const double half = panel.along(middle);
    add_panels({span.lo, middle}, rebased(g, 0, half));
    add_panels({middle, span.hi}, rebased(g, half, 1 - half));
  } else {
    panels_.push_back(panel);
  }
}

std::size_t Areas::panel_of(double x) const {
  return std::partition_point(
             panels_.begin(), panels_.end() - 1,
             [x](const Panel& panel) { return panel.span.hi <= x; }) -
         panels_.begin();
}

double Areas::share_below(double x) const {
  if (x <= support_.lo || x >= support_.hi) return x <= support_.lo ? 0 : 1;
  const std::size_t i = panel_of(x - origin_);
  const double t = std::clamp(panels_[i].along(x - origin_), 0.0, 1.0);
  return std::min(below_[i] + panels_[i].area(0, t), below_[i + 1]) / total();
}

double Areas::share_above(double x) const {
  if (x <= support_.lo || x >= support_.hi) return x <= support_.lo ? 1 : 0;
  const std::size_t i = panel_of(x - origin_);
  const double t = std::clamp(panels_[i].along(x - origin_), 0.0, 1.0);
  return std::min(above_[i + 1] + panels_[i].area(t, 1), above_[i]) / above_[0];
}

double Areas::quantile(double share) const {
  if (!(share > 0 && share < 1)) return share > 0 ? support_.hi : support_.lo;
  // From the nearer end, whose tail keeps its digits.
  const bool lower = share <= 0.5;
  const double area = (lower ? share : 1 - share) * total();
  const std::vector<double>& sums = lower ? below_ : above_;
  const auto excess = [&](double sum) {
    return lower ? sum - area : area - sum;
  };
  const std::size_t i =
      std::partition_point(sums.begin() + 1, sums.end() - 1,
                           [&](double sum) { return excess(sum) < 0; }) -
      sums.begin() - 1;
  const Panel& panel = panels_[i];
  const double t = find_root(
      [&](double t) {
        return excess(lower ? sums[i] + panel.area(0, t)
                            : sums[i + 1] + panel.area(t, 1));
      },
      {0, 1}, excess(sums[i]), excess(sums[i + 1]), 16 * kEpsilon);
  const double x =
      std::min(panel.span.lo + t * panel.span.width(), panel.span.hi);
  return std::clamp(origin_ + x, support_.lo, support_.hi);
}

std::vector<double> Areas::outline(Interval range) const {
  constexpr double kPointsAcross = 512;
  constexpr double kPointsPerRoughness = 8;
  constexpr double kVisibleShare = 1e-9;
  std::vector<double> points = {range.lo, range.hi};
  const auto add = [&](const Panel& panel, double t) {
    const double x = origin_ + (panel.span.lo + t * panel.span.width());
    if (x > range.lo && x < range.hi) points.push_back(x);
  };
  for (const Panel& panel : panels_) {
    const Interval shown{std::max(panel.along(range.lo - origin_), 0.0),
                         std::min(panel.along(range.hi - origin_), 1.0)};
    if (!(shown.width() > 0)) continue;
    double steps =
        kPointsAcross * (shown.width() * panel.span.width() / range.width());
    if (ceiling_of(panel.g) > std::log(kVisibleShare)) {
      steps = std::max(steps, kPointsPerRoughness *
                                  std::min(roughness(panel.g), kMostRoughness));
    }
    const auto count = static_cast<std::size_t>(std::min(kPointsAcross, steps));
    for (std::size_t k = 0; k <= count; ++k) {
      add(panel, shown.lo + shown.width() * static_cast<double>(k) /
                                static_cast<double>(count + 1));
    }
    for (const double t : turning_points(panel.g)) add(panel, t);
  }
  sort_unique(points);
  return points;
}

}  // namespace sandpile
