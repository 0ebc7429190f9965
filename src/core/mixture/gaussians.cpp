#include "core/mixture/gaussians.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/shares.h"
#include "core/base/solve.h"
#include "core/base/stage.h"
#include "core/multivariate/covariance.h"
#include "core/multivariate/modes.h"

namespace sandpile {
namespace {

// Gives each of the mixture's columns a mean of 0 and a variance of 1.
Whitening overall_scale(const Mixture& mixture) {
  const std::size_t d = mixture.columns();
  Matrix mean(d, 1);
  for (std::size_t c = 0; c < mixture.size(); ++c)
    mean.add_multiple(mixture.proportions[c], mixture.mean(c));
  Matrix covariance(d, d);
  for (std::size_t c = 0; c < mixture.size(); ++c) {
    covariance.add_multiple(
        mixture.proportions[c],
        mixture.covariance(c) + outer_square(mixture.mean(c) - mean));
  }
  return whitening(covariance.diagonal_part(), mean.values());
}

// A mixture on its overall scale, as the climb needs it.
class Landscape {
 public:
  Landscape(const Mixture& mixture, const Whitening& scale) {
    for (std::size_t c = 0; c < mixture.size(); ++c) {
      const Whitening own = whitening(mixture.covariance(c), {});
      maps_.push_back(own.map * scale.root);
      means_.push_back(scale.whiten(mixture.mean(c)));
      precisions_.push_back(outer_square(maps_.back().transposed()));
      pulls_.push_back(precisions_.back() * means_.back());
      log_peaks_.push_back(std::log(mixture.proportions[c]) - own.log_det);
    }
  }

  const std::vector<Matrix>& means() const { return means_; }

  // Where two long components cross, a mode need not be near any mean. These
  // are the peaks of each two components' product, where the density caps over.
  std::vector<Matrix> crossings(const Engine& engine) const {
    std::vector<Matrix> points;
    for (std::size_t a = 0; a < means_.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        engine.poll(0);
        Matrix z =
            solve(precisions_[a] + precisions_[b], pulls_[a] + pulls_[b]);
        if (is_concave_at(z)) points.push_back(std::move(z));
      }
    }
    return points;
  }

  // The least sd of any component in any direction.
  double finest_sd() const {
    double sharpest = 0;
    for (const Matrix& precision : precisions_)
      sharpest = std::max(sharpest, eigensystem(precision).values.back());
    return 1 / std::sqrt(sharpest);
  }

  // Each step goes to the mean of the components, weighted by membership and by
  // precision, which always climbs (Carreira-Perpiñán, 2000).
  Matrix climb(Matrix z, const Engine& engine) const {
    // Convergence is only linear, and slow where two modes have just merged.
    constexpr int kMostClimbingSteps = 5000;
    constexpr double kLeastStep = 1e-8;  // In the local sds.
    for (int steps = 0; steps < kMostClimbingSteps; ++steps) {
      engine.poll(0);
      const Matrix shares = memberships(z);
      const Matrix precision = weighted_sum(precisions_, shares);
      const Matrix step = solve(precision, weighted_sum(pulls_, shares)) - z;
      z = z + step;
      if (inner_product(step, precision * step) < square(kLeastStep)) break;
    }
    return z;
  }

 private:
  bool is_concave_at(const Matrix& z) const {
    const Matrix shares = memberships(z);
    Matrix bend = weighted_sum(precisions_, shares);
    for (std::size_t c = 0; c < means_.size(); ++c) {
      if (shares[c] > 0)
        bend.add_multiple(-shares[c],
                          outer_square(precisions_[c] * (means_[c] - z)));
    }
    return cholesky(bend).has_value();
  }

  Matrix memberships(const Matrix& z) const {
    std::vector<double> terms = log_peaks_;
    for (std::size_t c = 0; c < terms.size(); ++c)
      terms[c] -= square(norm(maps_[c] * (z - means_[c]))) / 2;
    const double top = *std::max_element(terms.begin(), terms.end());
    for (double& term : terms) term = std::exp(term - top);
    return Matrix(shares_of(terms));
  }

  std::vector<Matrix> maps_;
  std::vector<Matrix> means_;
  std::vector<Matrix> precisions_;
  std::vector<Matrix> pulls_;
  std::vector<double> log_peaks_;
};

// Whether the probability up to x is under p. It is judged in the nearer tail,
// where small probabilities keep their digits.
bool falls_short(const Mixture& mixture, const std::vector<double>& sds,
                 double x, double p) {
  const bool lower = p < 0.5;
  double tail = 0;
  for (std::size_t c = 0; c < sds.size(); ++c) {
    const double z = (x - mixture.means[c]) / sds[c];
    tail += mixture.proportions[c] * std::erfc((lower ? -z : z) / kSqrt2) / 2;
  }
  return lower ? tail < p : tail > 1 - p;
}

}  // namespace

void Mixture::add(double proportion, const Matrix& mean,
                  const Matrix& covariance) {
  proportions.push_back(proportion);
  means.insert(means.end(), mean.values().begin(), mean.values().end());
  covariances.insert(covariances.end(), covariance.values().begin(),
                     covariance.values().end());
}

Matrix mixture_modes(const Mixture& mixture, const std::vector<Matrix>& starts,
                     const Engine& engine) {
  constexpr double kSameMode = 0.05;  // In the finest sd.
  const Whitening scale = overall_scale(mixture);
  const Landscape landscape(mixture, scale);
  std::vector<Matrix> tops = landscape.means();
  for (const Matrix& start : starts) tops.push_back(scale.whiten(start));
  for (Matrix& crossing : landscape.crossings(stage_at(engine, 0)))
    tops.push_back(std::move(crossing));
  for (std::size_t i = 0; i < tops.size(); ++i) {
    const double done =
        static_cast<double>(i) / static_cast<double>(tops.size());
    tops[i] = landscape.climb(tops[i], stage_at(engine, done));
  }
  return distinct_modes(tops, kSameMode * landscape.finest_sd(), scale);
}

std::vector<double> mixture_quantiles(const Mixture& mixture,
                                      Span<const double> probs,
                                      Span<const double> scores,
                                      const Engine& engine) {
  // In the least sd. Near 0, doubles are far finer than the probabilities are.
  constexpr double kQuantileTolerance = 1e-14;
  constexpr std::size_t kProbsInBlock = 256;  // Milliseconds of work.

  std::vector<double> sds = mixture.covariances;
  for (double& sd : sds) sd = std::sqrt(sd);
  const double tolerance =
      kQuantileTolerance * *std::min_element(sds.begin(), sds.end());
  std::vector<double> found(probs.size());
  for_each_block(
      engine, Blocks{probs.size(), kProbsInBlock}, [&](const Block& block) {
        for (std::size_t i = block.begin; i < block.end; ++i) {
          // The mixture's quantile is among its components' own.
          Interval bracket{kInfinity, -kInfinity};
          for (std::size_t c = 0; c < sds.size(); ++c) {
            const double own = mixture.means[c] + sds[c] * scores[i];
            bracket.widen({own, own});
          }
          const auto reaches = [&](double x) {
            return !falls_short(mixture, sds, x, probs[i]);
          };
          found[i] = std::isnan(probs[i])
                         ? probs[i]
                         : find_switch(reaches, bracket, tolerance).hi;
        }
      });
  return found;
}

}  // namespace sandpile
