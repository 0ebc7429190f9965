#include "core/multivariate/ascent.h"

#include "core/base/armadillo.h"
#include "core/multivariate/tree_sums.h"

namespace sandpile {
namespace {

// The gradient of the log-density is the mean offset to the data, and its
// Hessian is their covariance less the identity. So the mean shift, which
// always climbs, is tried beside Newton's step, which converges fast.
void climb(const Tree& tree, FeatureSums& sums, Simd simd, arma::vec& z) {
  const std::size_t d = z.size();
  const Kernel& gaussian = kernel_named("gaussian");
  const auto height_at = [&](const arma::vec& point) {
    return log_sum(tree, gaussian, point.memptr(), {}, 1e-13, simd);
  };
  double height = height_at(z);
  for (int round = 0; round < 500 && std::isfinite(height); ++round) {
    std::vector<double> moments((d + 1) * (d + 1));
    sums.add(z.memptr(), {}, 1, height);
    sums.drain_into(moments);
    const arma::mat all(moments.data(), d + 1, d + 1);
    const arma::vec shift = all.col(0).tail(d);
    const arma::mat spread = all.submat(1, 1, d, d) - shift * shift.t();
    arma::vec variances;
    arma::mat axes;
    if (!arma::eig_sym(variances, axes, spread)) return;

    arma::vec step =
        axes * ((axes.t() * shift) / arma::clamp(1 - variances, 1e-3, 1));
    if (arma::norm(step) < 1e-7) {
      if (variances.max() <= 1 + 1e-6) return;
      step = 0.1 * axes.col(d - 1);  // Off a saddle.
    }
    step /= std::max(arma::norm(step), 1.0);
    const double tried = height_at(z + step);
    const bool better = tried >= height - 1e-12;
    z += better ? step : shift;
    height = better ? tried : height_at(z);
  }
}

}  // namespace

std::vector<double> ascend(const Cloud& data, const Cloud& starts,
                           const Engine& engine) {
  const Tree tree(data, all_rows(data.rows()), engine);
  FeatureSums sums(tree, Features::linear, engine.simd);
  std::vector<double> tops;
  arma::vec z(data.columns());
  for (std::size_t i = 0; i < starts.rows(); ++i) {
    engine.poll(static_cast<double>(i) / static_cast<double>(starts.rows()));
    starts.read(i, z.memptr());
    climb(tree, sums, engine.simd, z);
    tops.insert(tops.end(), z.begin(), z.end());
  }
  return tops;
}

}  // namespace sandpile
