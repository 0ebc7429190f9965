#include "core/mixture/fitter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/mixture/starts.h"

namespace sandpile {
namespace {

// When EM stops: see EmSettings.
struct Effort {
  double tolerance;
  std::size_t most_rounds;
};

// Enough to rank the starts, and then enough to settle the best one's digits.
constexpr Effort kScreening = {1e-6, 50};
constexpr Effort kFinishing = {1e-10, 2000};

EmSettings settings_for(const MixtureRequest& request, Effort effort,
                        double to_beat) {
  return {request.form, request.least_variance, effort.tolerance,
          effort.most_rounds, to_beat};
}

}  // namespace

Fitter::Fitter(Ground& ground, const MixtureRequest& request, double size,
               Engine engine)
    : ground_(ground),
      request_(request),
      size_(size),
      engine_(std::move(engine)) {}

Attempt Fitter::finish(const Mixture& start, double to_beat) const {
  if (ground_.plane) return finish_on_plane(start, to_beat);
  if (!ground_.column) return polish(start, to_beat);
  // Rounds cost so little here that none is saved by giving up.
  const EmSettings patient = settings_for(request_, kFinishing, -kInfinity);
  Attempt fit = run(ground_.all, start, patient);
  fit.mean_log_density =
      mean_log_density(ground_.column->exact(), fit.mixture, patient, engine_);
  return fit;
}

Attempt Fitter::polish(const Mixture& start, double to_beat) const {
  return run(ground_.all, start, settings_for(request_, kFinishing, to_beat));
}

Mixture Fitter::best_start(std::size_t k, const Mixture& smaller,
                           const Random& random) const {
  // Every other start is refined: that finds round clusters, and loses
  // others.
  constexpr int kRefinements = 3;
  const std::size_t randoms = k == 1 ? 1 : request_.starts;
  const auto screened = [&](std::size_t i, double to_beat) {
    return run(ground_.some,
               i < randoms ? random_start(ground_.some, k,
                                          i % 2 == 0 ? kRefinements : 0, random,
                                          engine_)
                           : split_start(smaller, i - randoms),
               settings_for(request_, kScreening, to_beat));
  };
  Attempt best = screened(0, -kInfinity);
  for (std::size_t i = 1; i < randoms + smaller.size(); ++i) {
    Attempt next =
        screened(i, best.flaw() == 0 ? best.mean_log_density : -kInfinity);
    if (next.beats(best)) best = std::move(next);
  }
  return best.mixture;
}

Attempt Fitter::finish_on_plane(const Mixture& start, double to_beat) const {
  const EmSettings rules = settings_for(request_, kFinishing, to_beat);
  Attempt fit = judged(run_em(*ground_.plane, start, rules, engine_));
  const double exact =
      mean_log_density(ground_.all, fit.mixture, rules, engine_);
  fit.error = std::abs(exact - fit.mean_log_density);
  fit.mean_log_density = exact;
  return fit;
}

Attempt Fitter::run(const Table& table, const Mixture& start,
                    const EmSettings& settings) const {
  return judged(ground_.column
                    ? run_em(*ground_.column, start, settings, engine_)
                    : run_em(table, start, settings, engine_));
}

Attempt Fitter::judged(const EmResult& fit) const {
  const std::vector<double>& shares = fit.mixture.proportions;
  const double least = *std::min_element(shares.begin(), shares.end());
  return {fit, shares.size() > 1 && size_ * least < rows_needed(fit)};
}

double Fitter::rows_needed(const EmResult& fit) const {
  // Ties that are this share of the data are a feature; fewer, an accident.
  constexpr double kTellingTies = 0.1;
  // A mean takes one row, and a variance two. A full covariance fits d + 1
  // exactly, so it takes one more. Memberships are fractions, so half a row
  // is forgiven.
  double rows = 2;
  if (request_.form == Form::tied) rows = 1;
  if (request_.form == Form::full)
    rows = static_cast<double>(fit.mixture.columns()) + 2;
  rows -= 0.5;
  return fit.floored ? std::max(rows + 1, kTellingTies * size_) : rows;
}

}  // namespace sandpile
