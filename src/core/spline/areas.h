#pragma once

#include <vector>

#include "core/base/numeric.h"
#include "core/spline/cubic.h"
#include "core/spline/log_spline.h"

namespace sandpile {

// The areas under a log-spline, to about 13 digits however far out in a tail.
class Areas {
 public:
  explicit Areas(const LogSpline& spline);

  double total() const { return below_.back(); }

  // Shares of the total.
  double share_below(double x) const;
  double share_above(double x) const;

  double quantile(double share) const;

  // Points across `range`, so close that straight lines between the densities
  // there look like the curve and enclose its area.
  std::vector<double> outline(Interval range) const;

 private:
  // A stretch over which the log density varies little, or the area underflows.
  struct Panel {
    Interval span;
    Cubic g;  // Includes the log of the width.

    double area(double from, double to) const;
    double along(double x) const { return (x - span.lo) / span.width(); }
  };

  void add_panels(Interval span, const Cubic& g);
  std::size_t panel_of(double x) const;

  double origin_;
  Interval support_;
  std::vector<Panel> panels_;
  // The area below and above each panel's start, and the last one's end.
  std::vector<double> below_;
  std::vector<double> above_;
};

}  // namespace sandpile
