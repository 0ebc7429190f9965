#include "core/kde/panels.h"

#include <algorithm>
#include <cmath>

#include "core/base/legendre.h"

namespace sandpile {
namespace {

constexpr double kTolerance = 1e-10;
constexpr std::size_t kMostHalvings = 8192;

}  // namespace

double Panels::Panel::integral_to(double x) const {
  const double s = std::min((x - range.lo) / range.width(), 1.0) - 0.5;
  double at_x = 0;
  double at_start = 0;
  for (std::size_t k = kMoments; k-- > 0;) {
    const double term = coefficients[k] / static_cast<double>(k + 1);
    at_x = (at_x + term) * s;
    at_start = (at_start + term) * -0.5;
  }
  return (at_x - at_start) * range.width();
}

// What the two highest Chebyshev terms can add to a running integral.
double Panels::Panel::error() const {
  return range.width() *
         (std::abs(coefficients[6]) + std::abs(coefficients[7]) / 4) / 2048 /
         12;
}

std::vector<Panels::Panel> Panels::fit(const Function& f,
                                       const std::vector<Interval>& ranges) {
  std::vector<double> points;
  for (const Interval range : ranges) {
    for (const double node : kLegendreNodes)
      points.push_back(range.lo + (0.5 + node) * range.width());
  }
  const std::vector<double> values = f(points);
  std::vector<Panel> panels;
  for (std::size_t p = 0; p < ranges.size(); ++p) {
    Panel panel{ranges[p], {}};
    for (std::size_t i = 0; i < kMoments; ++i) {
      for (std::size_t k = 0; k < kMoments; ++k)
        panel.coefficients[k] +=
            values[p * kMoments + i] * kLagrangeBasis[k][i];
    }
    panels.push_back(panel);
  }
  return panels;
}

Panels::Panels(const Function& f, const std::vector<double>& edges) {
  std::vector<Interval> ranges;
  for (std::size_t i = 1; i < edges.size(); ++i)
    ranges.push_back({edges[i - 1], edges[i]});
  const std::size_t most = ranges.size() + kMostHalvings;
  while (!ranges.empty()) {
    const std::vector<Panel> fitted = fit(f, ranges);
    panels_.insert(panels_.end(), fitted.begin(), fitted.end());
    ranges.clear();
    if (panels_.size() > most) break;

    // The worst first, so that one large jump is not lost among many small.
    const auto error_of = [](const Panel& panel) {
      return same_but_for_rounding(panel.range.lo, panel.range.hi)
                 ? 0
                 : panel.error();
    };
    double limit = kTolerance;
    for (const Panel& panel : panels_)
      limit = std::max(limit, error_of(panel) / 64);
    const auto rough = std::partition(
        panels_.begin(), panels_.end(),
        [&](const Panel& panel) { return !(error_of(panel) > limit); });
    for (auto panel = rough; panel != panels_.end(); ++panel) {
      ranges.push_back({panel->range.lo, panel->range.middle()});
      ranges.push_back({panel->range.middle(), panel->range.hi});
    }
    panels_.erase(rough, panels_.end());
  }

  std::sort(panels_.begin(), panels_.end(), [](const Panel& a, const Panel& b) {
    return a.range.lo < b.range.lo;
  });
  before_.push_back(0);
  for (const Panel& panel : panels_)
    before_.push_back(before_.back() + panel.integral_to(panel.range.hi));
}

double Panels::integral_to(double x) const {
  const auto after = std::partition_point(
      panels_.begin(), panels_.end(),
      [&](const Panel& panel) { return panel.range.lo < x; });
  if (after == panels_.begin()) return 0;
  const std::size_t i = after - panels_.begin() - 1;
  return before_[i] + panels_[i].integral_to(x);
}

}  // namespace sandpile
