#include "core/cells/quadrature.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/cells/cells.h"
#include "core/cells/sketch.h"

namespace sandpile {
namespace {

constexpr std::size_t kMostNodes = kMoments / 2;

// The monic polynomials that are orthogonal over a cell's data:
// p[k + 1](t) = (t - a[k]) p[k](t) - b[k] p[k - 1](t).
struct Recurrence {
  std::array<double, kMostNodes> a{};
  std::array<double, kMostNodes> b{};
  std::size_t size = 0;

  // Chebyshev's algorithm. It stops where a polynomial's norm is only rounding
  // error, which means that the data are no more points than its degree.
  explicit Recurrence(const Moments& moments) {
    std::array<double, kMoments> earlier{};
    std::array<double, kMoments> current{};
    for (std::size_t j = 0; j < kMoments; ++j)
      current[j] = moments[j] / moments.weight();
    for (std::size_t k = 0; k < kMostNodes && current[k] > 1e-13; size = ++k) {
      a[k] = current[k + 1] / current[k] -
             (k > 0 ? earlier[k] / earlier[k - 1] : 0);
      b[k] = k > 0 ? current[k] / earlier[k - 1] : 0;
      for (std::size_t j = k + 1; j + 1 < kMoments; ++j)
        earlier[j] = current[j + 1] - a[k] * current[j] - b[k] * earlier[j];
      std::swap(earlier, current);
    }
  }

  // The nodes are the roots of the last polynomial. Newton's method finds them
  // from the left, each with the earlier ones divided out.
  std::array<double, kMostNodes> roots() const {
    std::array<double, kMostNodes> found{};
    for (std::size_t i = 0; i < size; ++i) {
      double t = -1;
      for (int round = 0; round < 200; ++round) {
        std::array<double, 2> value = {0, 1};
        std::array<double, 2> slope = {0, 0};
        for (std::size_t k = 0; k < size; ++k) {
          slope = {slope[1],
                   value[1] + (t - a[k]) * slope[1] - b[k] * slope[0]};
          value = {value[1], (t - a[k]) * value[1] - b[k] * value[0]};
        }
        for (std::size_t j = 0; j < i; ++j)
          slope[1] -= value[1] / (t - found[j]);
        const double step = value[1] / slope[1];
        if (!std::isfinite(step)) break;
        t -= step;
        if (std::abs(step) < 1e-15) break;
      }
      found[i] = t;
    }
    return found;
  }

  // Christoffel's formula for the share of the weight at a root.
  double share_at(double t) const {
    std::array<double, 2> value = {0, 1};
    double norm = 1;
    double sum = 1;
    for (std::size_t k = 1; k < size; ++k) {
      value = {value[1], (t - a[k - 1]) * value[1] - b[k - 1] * value[0]};
      norm *= b[k];
      sum += square(value[1]) / norm;
    }
    return 1 / sum;
  }
};

}  // namespace

void append_nodes(const Moments& moments, double left, double width,
                  Interval values, Tally& nodes) {
  const Recurrence recurrence(moments);
  const auto roots = recurrence.roots();
  double least = values.lo;
  for (std::size_t i = 0; i < recurrence.size; ++i) {
    least = std::clamp(left + (roots[i] + 0.5) * width, least, values.hi);
    nodes.append(least, moments.weight() * recurrence.share_at(roots[i]));
  }
}

Tally quadrature_nodes(const Sketch& sketch) {
  Tally nodes;
  for (const SketchCell& cell : sketch.cells) {
    if (cell.values.width() == 0) {
      nodes.append(cell.values.lo, cell.moments.weight());
      continue;
    }
    append_nodes(cell.moments,
                 cell_edge(cell.values.lo, sketch.width, 1 / sketch.width),
                 sketch.width, cell.values, nodes);
  }
  return nodes;
}

}  // namespace sandpile
