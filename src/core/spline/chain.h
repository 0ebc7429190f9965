#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/spline/cubic.h"

namespace sandpile {

// One interval's part, score'g - g'(information)g / 2 - stiffness * g[3]^2 / 2,
// of a quadratic function of a spline.
struct Link {
  Cubic score;
  CubicMatrix information;
  double stiffness;
  double growth;  // The next interval's width over this one's.
};

// Maximises a sum of links over cubic splines, in time linear in their number.
//
// Each cubic hands its value and two derivatives on to the next, so only its
// last coefficient is free. Those are eliminated from the last interval back
// (Riccati's recursion). Unlike a banded Cholesky factor of B-splines, this
// never adds a stiffness to a number that must later be told apart from it, so
// it stays accurate however stiff the spline is.
class Chain {
 public:
  // Only the first `terms` coefficients of the first cubic, 1 to 3, are free;
  // the others are 0.
  explicit Chain(std::size_t terms) : terms_(terms) {}

  // Returns twice the maximum. The other members describe the last call.
  double eliminate(const std::vector<Link>& links);

  void maximiser(std::vector<Cubic>& spline) const;

  // Of each cubic's coefficients, with the sum read as a log density.
  std::vector<CubicMatrix> covariances() const;

  // The degrees of freedom that each interval's last coefficient takes up,
  // from 0 where its stiffness decides it to 1 where the information does.
  std::vector<double> freedoms() const;

  // The log determinant of the sum's curvature, less that of the stiffnesses.
  double log_determinant() const;

 private:
  static constexpr std::size_t kHandedOn = kCubicTerms - 1;

  // The best last coefficient is offset - gain'(the other three).
  struct Step {
    std::array<double, kHandedOn> gain;
    double offset;
    double information;
    double stiffness;
    double growth;
  };

  double solve_first(const Cubic& score, CubicMatrix information);
  template <class Visit>
  void for_each_covariance(Visit visit) const;

  std::size_t terms_;
  std::vector<Step> steps_;
  Cubic first_{};
  CubicMatrix first_covariance_{};
  double first_log_determinant_ = 0;
};

}  // namespace sandpile
