#pragma once

// A reflected estimate at a point is the sum of the plain one at the point's
// mirror images in the bounds, corners included.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/kernels/kernel.h"
#include "core/multivariate/covariance.h"

namespace sandpile {

// log(exp(a) + exp(b)).
inline double log_of_sum(double a, double b) {
  const auto [low, high] = std::minmax(a, b);
  return low > -kInfinity ? high + std::log1p(std::exp(low - high)) : high;
}

// One column's bounds, either of which may be infinite.
struct Walls {
  Interval bounds;
  Interval data;       // The range of the rows.
  std::size_t copies;  // How often two walls repeat a point, on each side.
};

// A point's image along one column.
struct Reflection {
  double position;
  double sign;  // -1 if it moves against the point.
};

// The images of `x`, which lies within the bounds and comes first.
void reflect(double x, const Walls& walls, std::vector<Reflection>& images);

// Points here are in the data's units, less the centre of the whitening, so a
// large offset costs no precision. Each thread needs its own copy.
class Mirrors {
 public:
  Mirrors(std::vector<Walls> walls, const Kernel& kernel,
          const Whitening& scale);

  bool are_absent() const { return bounded_.empty(); }

  // Reflects a point until it lies within the bounds.
  void fold(double* x) const;

  // Calls visit(image, signs) for each image of a point within the bounds, but
  // not for the point itself, nor where log_sum() must be under `least`.
  template <class Visit>
  void for_each_image(const double* x, double least, Visit visit) {
    image_.assign(x, x + walls_.size());
    for (const std::size_t j : bounded_)
      reflect(x[j], walls_[j], reflections_[j]);
    visit_from(0, 0, false, least, visit);
  }

 private:
  // The most that a kernel's logarithm can be, from one column's position.
  double log_ceiling(std::size_t column, double position) const;

  template <class Visit>
  void visit_from(std::size_t level, double ceilings, bool is_moved,
                  double least, Visit& visit) {
    if (level == bounded_.size()) {
      if (is_moved) visit(image_.data(), signs_.data());
      return;
    }
    const std::size_t j = bounded_[level];
    for (std::size_t k = 0; k < reflections_[j].size(); ++k) {
      image_[j] = reflections_[j][k].position;
      signs_[j] = reflections_[j][k].sign;
      const double ceiling = log_ceiling(j, image_[j]);
      if (ceiling >= least && ceilings + ceiling >= least * elongation_)
        visit_from(level + 1, ceilings + ceiling, is_moved || k > 0, least,
                   visit);
    }
  }

  std::vector<Walls> walls_;
  const Kernel& kernel_;
  RowList bounded_;
  std::vector<double> widths_;  // The kernel's scale in each column.
  // The largest eigenvalue of the kernel's correlations: a tilted one can be
  // higher in a corner than the product of its margins, by this root.
  double elongation_ = 1;
  std::vector<std::vector<Reflection>> reflections_;
  std::vector<double> image_;
  std::vector<double> signs_;
};

}  // namespace sandpile
