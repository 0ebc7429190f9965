#include "core/spline/blend.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/spline/bells.h"

namespace sandpile {
namespace {

// Many like peaks, each too weak to show alone, are smoothed away by the most
// probable stiffness. Fits no stiffer than these caps find them.
constexpr std::array<double, 4> kCaps = {6, 4, 2, 0};
// Such a fit is charged this much log likelihood for each degree of freedom,
// and once for being chosen. Less of either would let in false modes.
constexpr double kFreedomCost = 1.25;
constexpr double kDetailCost = 2;
// A fit with a smaller weight is not worth adding.
constexpr double kLeastFitWeight = 1e-3;

// A straight or a level log density is taken if it loses less than this for
// each degree of freedom that it saves. A fit with many has shown a shape.
constexpr double kPlainAllowance = 1.5;
constexpr double kMostPlainEdf = 7;
constexpr double kRigid = 100;  // A log stiffness.

// A mixture of normals pays this much log likelihood for each parameter, as the
// spline does, and starts this far ahead. Its weight lies within these limits.
constexpr double kBellCost = 2;
constexpr double kBellHeadStart = 1;
constexpr double kLeastBellWeight = 0.1;
constexpr double kMostBellWeight = 0.8;
// A spline this much less stiff than the data needed can follow the average.
constexpr double kFollowingSlack = 2;

double merit(const PoissonFit& fit, double cost) {
  return fit.log_likelihood() - cost * fit.edf();
}

// An exponential density needs a hard end, and a uniform one needs two.
std::optional<PoissonFit> plainer_fit(const Model& model) {
  if (model.fit.edf() > kMostPlainEdf) return std::nullopt;
  std::optional<PoissonFit> best;
  const Ends<bool> hard = model.mesh.hard;
  for (const std::size_t terms : {2, 1}) {
    if (terms == 2 ? !(hard[0] || hard[1]) : !(hard[0] && hard[1])) continue;
    PoissonFit plain = model.fit;
    plain.restart_as_polynomial(terms);
    plain.fit(std::vector<double>(model.mesh.intervals(), kRigid));
    if (merit(plain, kPlainAllowance) >
        merit(best ? *best : model.fit, kPlainAllowance))
      best = std::move(plain);
  }
  return best;
}

// Akaike's weights.
std::vector<double> weights_of(const std::vector<PoissonFit>& fits) {
  std::vector<double> weights;
  weights.reserve(fits.size());
  for (const PoissonFit& fit : fits)
    weights.push_back(merit(fit, kFreedomCost) -
                      (weights.empty() ? 0 : kDetailCost));
  const double best = *std::max_element(weights.begin(), weights.end());
  double total = 0;
  for (double& weight : weights) {
    weight = std::max(std::exp(weight - best) - kLeastFitWeight, 0.0);
    total += weight;
  }
  for (double& weight : weights) weight /= total;
  return weights;
}

void add_fit(Blend& blend, const PoissonFit& fit, double weight) {
  const std::vector<CubicMatrix> covariances = fit.chain().covariances();
  blend.cubics.resize(covariances.size());
  blend.covariances.resize(covariances.size());
  for (std::size_t j = 0; j < covariances.size(); ++j) {
    for (std::size_t a = 0; a < kCubicTerms; ++a) {
      blend.cubics[j][a] += weight * fit.spline()[j][a];
      for (std::size_t b = 0; b < kCubicTerms; ++b)
        blend.covariances[j][a][b] += weight * covariances[j][a][b];
    }
  }
  blend.edf += weight * fit.edf();
}

// Draws the blend towards a mixture of normals, as far as one does as well with
// fewer parameters. The spline is then fitted to the average of their counts.
void add_bells(Blend& blend, const Model& model, double most_weight,
               const Engine& engine) {
  PoissonFit fit = model.fit;
  fit.set_spline(blend.cubics);
  const std::optional<Bells> bells =
      best_bells(model.mesh, fit, kBellCost, engine);
  if (!bells) return;
  const double lead = bells->gain +
                      kBellCost * (blend.edf - bells->parameters) +
                      kBellHeadStart;
  const double weight = most_weight / (1 + std::exp(-lead));
  if (weight < kLeastBellWeight) return;
  std::vector<double> means = fit.means();
  for (std::size_t i = 0; i < means.size(); ++i)
    means[i] += weight * (bells->means[i] - means[i]);
  fit.set_counts(std::move(means));
  std::vector<double> pliant = model.stiffness.pliant();
  for (std::size_t j = 0; j < pliant.size(); ++j)
    pliant[j] = std::min(pliant[j], model.fit.log_stiffness()[j]);
  fit.fit(stiffened(std::move(pliant), -kFollowingSlack));
  blend.cubics = fit.spline();
  blend.edf += weight * (bells->parameters - blend.edf);
}

}  // namespace

Blend blend_fits(const Model& model, bool may_add_detail, double smooth,
                 const Engine& engine) {
  Blend blend;
  if (const auto plain = smooth < 1 ? std::nullopt : plainer_fit(model)) {
    add_fit(blend, *plain, 1);
    return blend;
  }
  std::vector<PoissonFit> fits = {model.fit};
  for (const double cap : kCaps) {
    if (!may_add_detail) break;
    fits.push_back(fits.back());
    fits.back().fit(model.stiffness.capped(model.fit.log_stiffness(), cap));
  }
  const std::vector<double> weights = weights_of(fits);
  for (std::size_t k = 0; k < fits.size(); ++k) {
    if (weights[k] == 0) continue;
    if (smooth != 1) {
      fits[k].fit(stiffened(fits[k].log_stiffness(),
                            kStiffnessPower * std::log(smooth)));
    }
    add_fit(blend, fits[k], weights[k]);
  }
  // A mixture has no edges, and no smoothing to adjust.
  const double bell_weight =
      kMostBellWeight * std::pow(std::min(smooth, 1 / smooth), kStiffnessPower);
  if (!model.mesh.hard[0] && !model.mesh.hard[1] &&
      bell_weight > kLeastBellWeight)
    add_bells(blend, model, bell_weight, engine);
  return blend;
}

}  // namespace sandpile
