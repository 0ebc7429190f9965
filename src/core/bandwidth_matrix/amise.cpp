#include "core/bandwidth_matrix/amise.h"

#include <cmath>
#include <optional>

#include "core/base/errors.h"
#include "core/base/numeric.h"

namespace sandpile {
namespace {

struct ErrorParts {
  double variance;
  double squared_bias;
  Matrix root = {};  // Of H.

  double total() const { return variance + squared_bias; }
};

// They are infinite unless H is positive definite.
ErrorParts error_at(const Amise& amise, const Matrix& weights) {
  const std::optional<Matrix> root =
      cholesky(weighted_sum(amise.basis, weights));
  if (!root) return {kInfinity, kInfinity};
  double variance = amise.roughness;
  for (const double scale : root->diagonal()) variance /= scale;
  return {variance, inner_product(weights, amise.bias_form * weights) / 4,
          *root};
}

struct NewtonStep {
  Matrix step;
  double gain;  // What the slope promises for it.
};

NewtonStep newton_step(const Amise& amise, const Matrix& weights,
                       const ErrorParts& error) {
  // Where H is the identity, the derivatives of log det H are traces.
  const Matrix map = invert_lower_triangle(error.root);
  std::vector<Matrix> relative;
  Matrix traces(amise.basis.size(), 1);
  for (std::size_t i = 0; i < amise.basis.size(); ++i) {
    relative.push_back(mapped(amise.basis[i], map));
    traces[i] = trace(relative.back());
  }
  const Matrix downhill =
      0.5 * (error.variance * traces - amise.bias_form * weights);
  const Matrix hessian =
      0.5 * amise.bias_form + error.variance / 4 * outer_square(traces) +
      error.variance / 2 * outer_square(side_by_side(relative).transposed());
  const Matrix step = solve(hessian, downhill);
  return {step, inner_product(step, downhill)};
}

}  // namespace

Matrix minimise(const Amise& amise, Matrix weights) {
  // About ten are needed; the limit only guards against cycling on rounding.
  constexpr int kMostNewtonSteps = 100;
  // A smaller relative gain is lost in the error's own rounding.
  constexpr double kLeastGain = 1e-15;

  // The best multiple of the start has a closed form.
  const auto d = static_cast<double>(amise.basis.front().rows());
  ErrorParts error = error_at(amise, weights);
  weights =
      std::pow(d * error.variance / (4 * error.squared_bias), 2 / (d + 4)) *
      weights;
  error = error_at(amise, weights);
  if (!std::isfinite(error.total())) throw LimitError("scale");

  for (int steps = 0; steps < kMostNewtonSteps; ++steps) {
    auto [step, gain] = newton_step(amise, weights, error);
    if (!std::isfinite(gain) || gain < kLeastGain * error.total()) break;
    const double before = error.total();
    while (!((error = error_at(amise, weights + step)).total() <= before))
      step = 0.5 * step;
    weights = weights + step;
  }
  return weights;
}

}  // namespace sandpile
