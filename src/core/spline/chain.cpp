#include "core/spline/chain.h"

#include <algorithm>
#include <cmath>

namespace sandpile {
namespace {

// The first three coefficients of the cubic that follows `g`.
inline Cubic handed_on(const Cubic& g, double growth) {
  return {g[0] + g[1] + g[2] + g[3], growth * (g[1] + 2 * g[2] + 3 * g[3]),
          square(growth) * (g[2] + 3 * g[3]), 0};
}

// The transpose of that map.
inline Cubic handed_back(const Cubic& v, double growth) {
  const double slope = growth * v[1];
  const double bend = square(growth) * v[2];
  return {v[0], v[0] + slope, v[0] + 2 * slope + bend,
          v[0] + 3 * (slope + bend)};
}

}  // namespace

double Chain::eliminate(const std::vector<Link>& links) {
  steps_.resize(links.size());
  // What the intervals to the right say of the three numbers handed to them.
  Cubic score{};
  CubicMatrix information{};
  double gained = 0;
  for (std::size_t j = links.size(); j-- > 0;) {
    const Link& link = links[j];
    const Cubic pull = handed_back(score, link.growth);
    const CubicMatrix hold = on_both_sides(
        [&](const Cubic& v) { return handed_back(v, link.growth); },
        information);
    const double last_score = link.score[3] + pull[3];
    Step& step = steps_[j];
    step.information = std::max(link.information[3][3] + hold[3][3], 0.0);
    step.stiffness = link.stiffness;
    step.growth = link.growth;
    const double variance = 1 / (step.information + step.stiffness);
    step.offset = last_score * variance;
    gained += last_score * step.offset;
#pragma GCC unroll 3
    for (std::size_t a = 0; a < kHandedOn; ++a) {
      const double shared = link.information[a][3] + hold[a][3];
      step.gain[a] = shared * variance;
      score[a] = link.score[a] + pull[a] - shared * step.offset;
#pragma GCC unroll 3
      for (std::size_t b = 0; b <= a; ++b) {
        information[a][b] = information[b][a] =
            link.information[a][b] + hold[a][b] - shared * step.gain[b];
      }
    }
  }
  return gained + solve_first(score, information);
}

// Inverts by sweeping out one term at a time, which leaves minus the inverse.
double Chain::solve_first(const Cubic& score, CubicMatrix information) {
  const CubicMatrix given = information;
  first_log_determinant_ = 0;
  for (std::size_t k = 0; k < terms_; ++k) {
    // A pivot below this is rounding error.
    const double pivot =
        std::max(information[k][k], 16 * kEpsilon * std::abs(given[k][k]));
    first_log_determinant_ += std::log(pivot);
    const Cubic row = information[k];
    for (std::size_t a = 0; a < terms_; ++a) {
      for (std::size_t b = 0; b < terms_; ++b)
        information[a][b] -= row[a] * row[b] / pivot;
    }
    for (std::size_t a = 0; a < terms_; ++a)
      information[a][k] = information[k][a] = row[a] / pivot;
    information[k][k] = -1 / pivot;
  }
  double gained = 0;
  first_ = {};
  for (std::size_t a = 0; a < terms_; ++a) {
    for (std::size_t b = 0; b < terms_; ++b) {
      first_covariance_[a][b] = -information[a][b];
      first_[a] -= information[a][b] * score[b];
    }
    gained += first_[a] * score[a];
  }
  return gained;
}

void Chain::maximiser(std::vector<Cubic>& spline) const {
  spline.resize(steps_.size());
  Cubic g = first_;
  for (std::size_t j = 0; j < steps_.size(); ++j) {
    const Step& step = steps_[j];
    g[3] = step.offset -
           (step.gain[0] * g[0] + step.gain[1] * g[1] + step.gain[2] * g[2]);
    spline[j] = g;
    g = handed_on(g, step.growth);
  }
}

// Calls visit(step, covariance, inherited), where `inherited` is the part of
// the last coefficient's variance that comes from the other three.
template <class Visit>
void Chain::for_each_covariance(Visit visit) const {
  CubicMatrix covariance = first_covariance_;
  for (const Step& step : steps_) {
    double inherited = 0;
#pragma GCC unroll 3
    for (std::size_t a = 0; a < kHandedOn; ++a) {
      const double shared = covariance[a][0] * step.gain[0] +
                            covariance[a][1] * step.gain[1] +
                            covariance[a][2] * step.gain[2];
      covariance[a][3] = covariance[3][a] = -shared;
      inherited += shared * step.gain[a];
    }
    covariance[3][3] = inherited + 1 / (step.information + step.stiffness);
    visit(step, covariance, inherited);
    covariance = on_both_sides(
        [&](const Cubic& g) { return handed_on(g, step.growth); }, covariance);
    // Left alone, the rounding errors between the two triangles would grow.
    covariance[1][0] = covariance[0][1];
    covariance[2][0] = covariance[0][2];
    covariance[2][1] = covariance[1][2];
  }
}

std::vector<CubicMatrix> Chain::covariances() const {
  std::vector<CubicMatrix> result;
  result.reserve(steps_.size());
  for_each_covariance(
      [&](const Step& /*step*/, const CubicMatrix& covariance,
          double /*inherited*/) { result.push_back(covariance); });
  return result;
}

std::vector<double> Chain::freedoms() const {
  std::vector<double> result;
  result.reserve(steps_.size());
  for_each_covariance([&](const Step& step, const CubicMatrix& /*covariance*/,
                          double inherited) {
    const double freedom =
        step.information / (step.information + step.stiffness) -
        step.stiffness * inherited;
    result.push_back(freedom > 0 ? std::min(freedom, 1.0) : 0);
  });
  return result;
}

double Chain::log_determinant() const {
  double sum = first_log_determinant_;
  for (const Step& step : steps_)
    sum += std::log1p(step.information / step.stiffness);
  return sum;
}

}  // namespace sandpile
