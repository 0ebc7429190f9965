#pragma once

#include <vector>

#include "core/base/numeric.h"

namespace sandpile {

// Clopper and Pearson's interval for a probability, of which `share` of `size`
// trials are evidence; that share may itself be out by `doubt`. Each end is `z`
// standard normal deviations out. Paulson's approximation to the beta quantiles
// keeps a million of them quick.
Interval proportion_limits(double share, double size, double z, double doubt);

// The least and greatest height of the normal curves that a likelihood ratio
// test accepts. Points and heights are on the scale of the fitted curve, with
// mean 0 and standard deviation 1.
class NormalEnvelope {
 public:
  // `chi_squared` has the test's critical value on 1 degree of freedom, for the
  // height at one point, and for the whole curve that on 2 as well.
  NormalEnvelope(double size, const std::vector<double>& chi_squared);

  Interval at(double x) const;

 private:
  // The accepted curves of one width.
  struct Slice {
    double log_sharpness;  // Of the inverse of their standard deviation.
    double sharpness;
    double shift;  // How many of their own deviations their means may move.
  };

  std::vector<Slice> slices_;
};

}  // namespace sandpile
