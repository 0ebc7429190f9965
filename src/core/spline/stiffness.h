#pragma once

#include <vector>

#include "core/spline/mesh.h"
#include "core/spline/poisson.h"

namespace sandpile {

// With a penalty on the third derivative, the width that is smoothed over goes
// as this root of the stiffness.
constexpr double kStiffnessPower = 6;

// Chooses how stiff a spline is on each interval of its mesh.
//
// The log stiffness is level + slope * z + v. Here z is the log of the
// interval's width, less its mean over the data; the level has a flat prior,
// the slope a normal one, and v is a slowly varying autoregression.
class Stiffness {
 public:
  Stiffness(const Mesh& mesh, const std::vector<double>& counts);

  // Pliant enough to follow any shape that the mesh can.
  std::vector<double> pliant() const;

  // Leaves `fit` at the most probable stiffness, and returns the log of its
  // probability, up to a constant.
  double choose(PoissonFit& fit) const;

  // No stiffer than `log_stiffness`, nor in the bulk than lets a feature be
  // about exp(cap / kStiffnessPower) intervals wide.
  std::vector<double> capped(std::vector<double> log_stiffness,
                             double cap) const;

 private:
  struct Parameters {
    double level;
    double slope;
    std::vector<double> v;
  };

  std::vector<double> log_stiffness(const Parameters& parameters) const;
  double prior_diagonal(std::size_t j) const;
  double prior_pull(const std::vector<double>& v, std::size_t j) const;
  double log_prior(const Parameters& parameters) const;
  double improve(Parameters& parameters, const PoissonFit& fit) const;

  std::vector<double> z_;
  double log_count_;    // Of an interval, on average.
  double correlation_;  // Of v, between neighbours.
  double precision_;    // Of v, given the one before.
};

// Adds `by` to each, as far as is safe.
std::vector<double> stiffened(std::vector<double> log_stiffness, double by);

}  // namespace sandpile
