#include "core/curves/integrate.h"

#include <array>
#include <numeric>

namespace sandpile {
namespace {

constexpr std::size_t kNodes = 9;
using Nodes = std::array<double, kNodes>;

// Boole's rule on five nodes and on nine, whose difference estimates the error.
// The end nodes sit just inside the panel, on its own side of any jump.
constexpr Nodes kPlaces = {1e-10, 0.125, 0.25,  0.375,    0.5,
                           0.625, 0.75,  0.875, 1 - 1e-10};
constexpr Nodes kCoarse = {7. / 90, 0,        32. / 90, 0,      12. / 90,
                           0,       32. / 90, 0,        7. / 90};
constexpr Nodes kFine = {7. / 180,  32. / 180, 12. / 180, 32. / 180, 14. / 180,
                         32. / 180, 12. / 180, 32. / 180, 7. / 180};

// A panel's allowed error, as a share of the whole: a thousand of them still
// leave eight digits.
constexpr double kTolerance = 1e-11;
// Past this many open panels, kinks are too slight to chase and their errors
// cancel, so the tolerance is raised by kLenience.
constexpr std::size_t kMostOpen = 20000;
constexpr double kLenience = 1e4;
// A difference of two CDFs under kNoMass is rounding, under kDoubtfulMass it
// need not match the density, and under kSlightMass `f` need not be finite.
constexpr double kNoMass = 1e-15;
constexpr double kDoubtfulMass = 1e-13;
constexpr double kSlightMass = 1e-12;

struct Panel {
  Interval span;
  // Which of the first panels it was cut from.
  std::size_t origin;
  double value = 0;
  double error = 0;

  bool needs_halving(double tolerance) const {
    return error > tolerance && span.middle() > span.lo &&
           span.middle() < span.hi;
  }
};

double dot(const Nodes& a, const Nodes& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<double> nodes_of(const std::vector<Panel>& panels) {
  std::vector<double> nodes;
  nodes.reserve(panels.size() * kNodes);
  for (const Panel& panel : panels) {
    for (const double place : kPlaces)
      nodes.push_back(panel.span.lo + panel.span.width() * place);
  }
  return nodes;
}

// Panel `i`'s share of values that were taken at nodes_of().
Nodes slice(const std::vector<double>& values, std::size_t i, double factor) {
  Nodes result{};
  for (std::size_t k = 0; k < kNodes; ++k)
    result[k] = values[i * kNodes + k] * factor;
  return result;
}

struct Settled {
  std::vector<double> values;
  bool accurate = true;
};

// Halves the panels between `edges` until `measure` finds each one's error
// small, and adds up the parts of each.
template <class Measure>
Settled settle(const std::vector<double>& edges, Measure measure) {
  std::vector<Panel> panels;
  for (std::size_t i = 0; i + 1 < edges.size(); ++i)
    panels.push_back({{edges[i], edges[i + 1]}, i});
  Settled settled{std::vector<double>(panels.size())};
  const std::size_t most_open = std::max(kMostOpen, panels.size());
  const auto is_crowded = [&](double tolerance) {
    std::size_t open = 0;
    for (const Panel& panel : panels)
      open += panel.needs_halving(tolerance) ? 1 : 0;
    return open > most_open;
  };

  double settled_size = 0;
  while (!panels.empty()) {
    measure(panels);
    double size = settled_size;
    for (const Panel& panel : panels) size += std::abs(panel.value);
    double tolerance = kTolerance * size;
    if (is_crowded(tolerance)) tolerance *= kLenience;
    if (is_crowded(tolerance)) {
      settled.accurate = false;
      tolerance = kInfinity;
    }
    std::vector<Panel> halves;
    for (const Panel& panel : panels) {
      if (panel.needs_halving(tolerance)) {
        halves.push_back({{panel.span.lo, panel.span.middle()}, panel.origin});
        halves.push_back({{panel.span.middle(), panel.span.hi}, panel.origin});
      } else {
        settled.values[panel.origin] += panel.value;
        settled_size += std::abs(panel.value);
      }
    }
    panels = std::move(halves);
  }
  return settled;
}

std::vector<double> masses_of(const std::vector<Panel>& panels,
                              const Vectorised& cdf) {
  std::vector<double> ends;
  for (const Panel& panel : panels)
    ends.insert(ends.end(), {panel.span.lo, panel.span.hi});
  const std::vector<double> below = cdf(ends);
  std::vector<double> masses(panels.size());
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const double mass = below[2 * i + 1] - below[2 * i];
    masses[i] = mass >= kNoMass ? mass : 0;
  }
  return masses;
}

// `f` at the nodes where there is mass, and 0 at the others, where it need not
// be defined.
std::vector<double> integrand_at(const Vectorised& f,
                                 const std::vector<double>& nodes,
                                 const std::vector<double>& heights,
                                 const std::vector<double>& masses,
                                 std::optional<Point>& undefined) {
  std::vector<std::size_t> used;
  std::vector<double> points;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (heights[i] > 0 && masses[i / kNodes] > 0) {
      used.push_back(i);
      points.push_back(nodes[i]);
    }
  }
  std::vector<double> values(nodes.size());
  if (used.empty()) return values;
  const std::vector<double> found = f(points);
  for (std::size_t k = 0; k < used.size(); ++k) {
    if (std::isfinite(found[k])) {
      values[used[k]] = found[k];
    } else if (!undefined && masses[used[k] / kNodes] > kSlightMass) {
      undefined = Point{points[k], found[k]};
    }
  }
  return values;
}

// The panel's known `mass` times the mean of `values` under `heights`, which
// are the density times its width.
void weigh(Panel& panel, double mass, const Nodes& heights,
           const Nodes& values) {
  if (mass == 0) return;
  Nodes products{};
  for (std::size_t k = 0; k < kNodes; ++k) products[k] = heights[k] * values[k];
  const double mean = dot(products, kFine) / dot(heights, kFine);
  const double coarse_mean = dot(products, kCoarse) / dot(heights, kCoarse);

  int seen = 0;
  double deviations = 0;
  for (std::size_t k = 0; k < kNodes; ++k) {
    if (!(heights[k] > 0)) continue;
    ++seen;
    deviations += std::abs(values[k] - mean);
  }
  // One or two nodes say too little about how the values vary.
  const double variation = seen > 2 ? deviations / 4 : std::abs(mean);
  const double unseen = std::abs(mass - dot(heights, kFine));
  panel.value = std::isnan(mean) ? 0 : mass * mean;
  panel.error = mass * std::abs(mean - coarse_mean) + unseen * variation;
  if (std::isnan(panel.error) || unseen > mass / 10 + kDoubtfulMass)
    panel.error = kInfinity;
}

}  // namespace

std::vector<double> areas_between(const Vectorised& density,
                                  const std::vector<double>& edges) {
  const auto measure = [&](std::vector<Panel>& panels) {
    const std::vector<double> heights = density(nodes_of(panels));
    for (std::size_t i = 0; i < panels.size(); ++i) {
      const Nodes scaled = slice(heights, i, panels[i].span.width());
      panels[i].value = dot(scaled, kFine);
      panels[i].error = std::abs(panels[i].value - dot(scaled, kCoarse));
    }
  };
  return settle(edges, measure).values;
}

Integral integrate_against(const Continuous& estimate, const Vectorised& f,
                           const std::vector<double>& edges) {
  Integral integral;
  const auto measure = [&](std::vector<Panel>& panels) {
    const std::vector<double> masses = masses_of(panels, estimate.cdf);
    const std::vector<double> nodes = nodes_of(panels);
    const std::vector<double> heights = estimate.density(nodes);
    const std::vector<double> values =
        integrand_at(f, nodes, heights, masses, integral.undefined);
    if (integral.undefined) return;
    for (std::size_t i = 0; i < panels.size(); ++i) {
      weigh(panels[i], masses[i], slice(heights, i, panels[i].span.width()),
            slice(values, i, 1));
    }
  };
  const Settled settled = settle(edges, measure);
  integral.accurate = settled.accurate;
  integral.value = static_cast<double>(
      std::accumulate(settled.values.begin(), settled.values.end(), 0.0L));
  return integral;
}

}  // namespace sandpile
