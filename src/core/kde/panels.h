#pragma once

#include <array>
#include <functional>
#include <vector>

#include "core/base/numeric.h"
#include "core/base/power_sums.h"

namespace sandpile {

// The running integral of a function that is evaluated in bulk. Panels are
// halved until a polynomial on each is right to about 1e-10 in area, or there
// are too many for further kinks to matter.
class Panels {
 public:
  using Function =
      std::function<std::vector<double>(const std::vector<double>&)>;

  // `edges` increase, and include the known kinks. The function counts as 0
  // beyond them.
  Panels(const Function& f, const std::vector<double>& edges);

  double integral_to(double x) const;
  double total() const { return before_.back(); }

 private:
  struct Panel {
    Interval range;
    std::array<double, kMoments> coefficients;  // On [-1/2, 1/2].

    double integral_to(double x) const;
    double error() const;
  };

  static std::vector<Panel> fit(const Function& f,
                                const std::vector<Interval>& ranges);

  std::vector<Panel> panels_;
  std::vector<double> before_;
};

}  // namespace sandpile
