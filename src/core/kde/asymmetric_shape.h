#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "core/base/jet.h"
#include "core/kde/asymmetric_sums.h"

namespace sandpile {

// The kernel for one point of estimation, as a function of a data value.
class AsymmetricSums::Shape {
 public:
  Shape(Place place, double b, Family family);

  double log_peak() const { return log_peak_; }

  // The logarithm of the kernel over its peak.
  double drop(const Node& node) const {
    return start_.log_at(node.x, node.log_x) +
           (two_sided_ ? end_.log_at(node.rest, node.log_rest) : 0);
  }

  struct Sum {
    Jet log;  // Its value is over the peak; its derivatives include the peak's.
    bool remote;  // It comes from so far down the kernel that nodes mislead.
  };

  // Outwards from the kernel's mode, until the terms' logarithms fall by
  // `depth`.
  Sum sum_over(const std::vector<Node>& nodes, double depth, Simd simd) const;
  Sum sum_with_derivatives(const std::vector<Node>& nodes, double depth,
                           Simd simd) const;

  // The logarithm of the sum, over the peak, when the point nearest to `x` has
  // `weight` less. The nodes must be the points themselves.
  double log_sum_without(const std::vector<Node>& points, double x,
                         double weight) const;

  // What is left of a weight, or 0 if that is only rounding.
  static double weight_less(double whole, double part) {
    return whole - part > 1e-9 * whole ? whole - part : 0;
  }

 private:
  // Above this, the two terms of a power's logarithm cancel near its mode, and
  // need every digit.
  static constexpr double kLargePower = 1e5;

  // The factor y^k exp(-y), over its peak, for y = rate * x.
  struct Power {
    double k;
    double rate;
    double log_mode = k > 0 ? std::log(k / rate) : 0;

    double log_at(double x, double log_x) const {
      const double excess = x * rate - k;
      if (k > kLargePower && excess > -k / 2)
        return k * std::log1p(excess / k) - excess;
      return k * (log_x - log_mode) - excess;
    }

    // Adds the same to each lane of `sum`.
    template <class L>
    SANDPILE_VECTOR_FUNCTION void add_log(const typename L::Doubles& x,
                                          const typename L::Doubles& log_x,
                                          typename L::Doubles& sum) const;
  };

  // Some consecutive nodes, one to a lane.
  template <class L>
  struct Run;

  template <class L>
  SANDPILE_VECTOR_FUNCTION void read_run(const std::vector<Node>& nodes,
                                         std::ptrdiff_t first,
                                         std::ptrdiff_t step,
                                         Run<L>& run) const;

  // Hands `visit` each node that counts, with its term.
  template <class L, class Visit>
  SANDPILE_VECTOR_FUNCTION Sum walk(const std::vector<Node>& nodes,
                                    double depth, Visit visit) const;

  bool two_sided_;
  double b_;
  // The two exponents, with their derivatives per b.
  Jet near_;
  Jet far_;
  Power start_{0, 0};
  Power end_{0, 0};
  double log_peak_;
};

}  // namespace sandpile
