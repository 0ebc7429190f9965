#include "core/spline/stiffness.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace sandpile {
namespace {

// The priors, tuned on the Marron-Wand densities and on skewed ones. A slope of
// 0 would smooth over equal shares of the mass, and one of -6 over equal
// distances.
constexpr double kSlopeMean = -5;
constexpr double kSlopeSd = 3;
constexpr double kLocalSd = 4.5;
// The share of the mass over which v's correlation falls to 1 / e.
constexpr double kLocalReach = 0.1;

// Data on many scales have their z shrunk to this standard deviation, or the
// prior would make one end rigid and the other slack.
constexpr double kWidestZ = 1;

// Where the search starts, above the log count of an interval. On a mesh of
// fewer intervals than this it starts lower, with room for as many features.
constexpr double kFirstLevel = 5;
constexpr double kFineMesh = 50;

// Below the first the spline would swing between cells; by the second it is a
// parabola however many the rows.
constexpr double kLeastLogStiffness = -7;
constexpr double kMostLogStiffness = 60;

// A pliant fit's greatest level, and its slope.
constexpr double kPliantLevel = 2;
constexpr double kPliantSlope = -3;
// A cap rises with these slopes towards narrower and wider intervals.
constexpr Interval kCapSlopes = {-3, 1};

// The search stops once the degrees of freedom move by less than kSettled, or
// are within kParabola of a parabola's three.
constexpr double kSettled = 0.03;
constexpr double kParabola = 0.02;
constexpr int kMostRounds = 50;

// A symmetric tridiagonal matrix with a constant off-diagonal, factored.
class Tridiagonal {
 public:
  Tridiagonal(std::vector<double> diagonal, double beside)
      : inverse_pivots_(std::move(diagonal)), beside_(beside) {
    double last = 0;
    for (double& entry : inverse_pivots_)
      last = entry = 1 / (entry - square(beside) * last);
  }

  std::vector<double> solve(std::vector<double> b) const {
    for (std::size_t j = 1; j < b.size(); ++j)
      b[j] -= beside_ * inverse_pivots_[j - 1] * b[j - 1];
    double next = 0;
    for (std::size_t j = b.size(); j-- > 0;)
      next = b[j] = (b[j] - beside_ * next) * inverse_pivots_[j];
    return b;
  }

 private:
  std::vector<double> inverse_pivots_;
  double beside_;
};

}  // namespace

std::vector<double> stiffened(std::vector<double> log_stiffness, double by) {
  for (double& one : log_stiffness)
    one = std::clamp(one + by, kLeastLogStiffness, kMostLogStiffness);
  return log_stiffness;
}

Stiffness::Stiffness(const Mesh& mesh, const std::vector<double>& counts)
    : z_(mesh.intervals()),
      correlation_(std::exp(-mesh.share / kLocalReach)),
      precision_(1 / (square(kLocalSd) * (1 - square(correlation_)))) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  log_count_ = std::log(total / static_cast<double>(z_.size()));
  for (std::size_t j = 0; j < z_.size(); ++j)
    z_[j] = std::log(mesh.width(j) / mesh.width(0));
  double mean = 0;
  for (std::size_t i = 0; i < counts.size(); ++i)
    mean += counts[i] / total * z_[i / kCellsPerInterval];
  double variance = 0;
  for (std::size_t i = 0; i < counts.size(); ++i)
    variance += counts[i] / total * square(z_[i / kCellsPerInterval] - mean);
  const double scale = std::max(1.0, std::sqrt(variance) / kWidestZ);
  for (double& z : z_) z = (z - mean) / scale;
}

std::vector<double> Stiffness::log_stiffness(
    const Parameters& parameters) const {
  std::vector<double> result = parameters.v;
  for (std::size_t j = 0; j < z_.size(); ++j)
    result[j] += parameters.slope * z_[j];
  return stiffened(std::move(result), parameters.level);
}

std::vector<double> Stiffness::pliant() const {
  return log_stiffness({std::min(kPliantLevel, log_count_), kPliantSlope,
                        std::vector<double>(z_.size())});
}

std::vector<double> Stiffness::capped(std::vector<double> log_stiffness,
                                      double cap) const {
  for (std::size_t j = 0; j < z_.size(); ++j) {
    log_stiffness[j] =
        std::min(log_stiffness[j],
                 log_count_ + cap +
                     std::max(kCapSlopes.lo * z_[j], kCapSlopes.hi * z_[j]));
  }
  return log_stiffness;
}

// The diagonal of v's prior precision, and that matrix times v.
double Stiffness::prior_diagonal(std::size_t j) const {
  const bool inner = j > 0 && j + 1 < z_.size();
  return precision_ * (inner ? 1 + square(correlation_) : 1);
}

double Stiffness::prior_pull(const std::vector<double>& v,
                             std::size_t j) const {
  const double beside =
      (j > 0 ? v[j - 1] : 0) + (j + 1 < v.size() ? v[j + 1] : 0);
  return prior_diagonal(j) * v[j] - precision_ * correlation_ * beside;
}

double Stiffness::log_prior(const Parameters& parameters) const {
  double sum = square((parameters.slope - kSlopeMean) / kSlopeSd);
  for (std::size_t j = 0; j < z_.size(); ++j)
    sum += parameters.v[j] * prior_pull(parameters.v, j);
  return -sum / 2;
}

// One scoring step: a tridiagonal system for v, bordered by the level and the
// slope. Returns how far it went, weighted by the degrees of freedom at stake.
double Stiffness::improve(Parameters& parameters, const PoissonFit& fit) const {
  const std::size_t size = z_.size();
  std::vector<double> gradient(size);
  std::vector<double> curvature(size);
  std::vector<double> tilted(size);
  std::vector<double> residual(size);
  std::vector<double> diagonal(size);
  for (std::size_t j = 0; j < size; ++j) {
    const double freedom = fit.freedoms()[j];
    gradient[j] = (freedom - fit.strain(j)) / 2;
    curvature[j] = std::max(freedom, fit.strain(j)) / 2;
    tilted[j] = curvature[j] * z_[j];
    residual[j] = gradient[j] - prior_pull(parameters.v, j);
    diagonal[j] = curvature[j] + prior_diagonal(j);
  }
  const Tridiagonal local(std::move(diagonal), -precision_ * correlation_);
  const std::vector<double> by_level = local.solve(curvature);
  const std::vector<double> by_slope = local.solve(std::move(tilted));
  const std::vector<double> alone = local.solve(std::move(residual));

  double level_level = 1e-6;  // Keeps the system regular for a parabola.
  double level_slope = 0;
  double slope_slope = 1 / square(kSlopeSd);
  double level_pull = 0;
  double slope_pull = (kSlopeMean - parameters.slope) * slope_slope;
  for (std::size_t j = 0; j < size; ++j) {
    const double pull = gradient[j] - curvature[j] * alone[j];
    level_level += curvature[j] * (1 - by_level[j]);
    level_slope += curvature[j] * (z_[j] - by_slope[j]);
    slope_slope += curvature[j] * (z_[j] - by_slope[j]) * z_[j];
    level_pull += pull;
    slope_pull += pull * z_[j];
  }
  const double determinant = level_level * slope_slope - square(level_slope);
  const double level =
      (slope_slope * level_pull - level_slope * slope_pull) / determinant;
  const double slope =
      (level_level * slope_pull - level_slope * level_pull) / determinant;

  parameters.level += level;
  parameters.slope += slope;
  double moved = 0;
  for (std::size_t j = 0; j < size; ++j) {
    const double v = alone[j] - by_level[j] * level - by_slope[j] * slope;
    parameters.v[j] += v;
    moved += 2 * curvature[j] * std::abs(level + slope * z_[j] + v);
  }
  return moved;
}

double Stiffness::choose(PoissonFit& fit) const {
  const double coarseness =
      kStiffnessPower * std::log(static_cast<double>(z_.size()) / kFineMesh);
  Parameters parameters{log_count_ + kFirstLevel + std::min(coarseness, 0.0),
                        kSlopeMean, std::vector<double>(z_.size())};
  fit.fit(log_stiffness(parameters));
  for (int round = 0; round < kMostRounds; ++round) {
    const double level = parameters.level;
    const double moved = improve(parameters, fit);
    fit.fit(log_stiffness(parameters));
    const bool parabola = fit.edf() < 3 + kParabola && parameters.level > level;
    if (moved < kSettled || parabola) break;
  }
  return fit.evidence() + log_prior(parameters);
}

}  // namespace sandpile
