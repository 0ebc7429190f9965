#include "core/mixture/em.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "core/base/armadillo.h"
#include "core/base/errors.h"
#include "core/mixture/expectation.h"

namespace sandpile {
namespace {

// Beside the largest variance, a smaller share than this is rounding error.
constexpr double kLeastVarianceRatio = 1e-13;
// A component with no more of the weight has no rows to learn from.
constexpr double kLeastMass = 1e-100;
// The limit on a leap, in EM steps: where it starts, how it grows after a leap
// that it cut short or shrinks after one that failed, and its least.
constexpr double kFirstReach = 4;
constexpr double kReachFactor = 4;
constexpr double kLeastReach = 2;
// A fit is given up if this many rounds at its present gain would not win.
constexpr double kRoundsOfHope = 200;

// A column for each component: its proportion, mean and covariance. As one
// matrix, the parameters can be extrapolated by plain arithmetic.
using Parameters = arma::mat;

// NOLINTNEXTLINE(bugprone-exception-escape): moving a small matrix copies it.
struct Step {
  double score;  // Before the step.
  Parameters next;
  bool floored;
};

class Em {
 public:
  Em(const Table& table, const EmSettings& settings, const Engine& engine)
      : table_(table),
        settings_(settings),
        engine_(engine),
        d_(table.columns) {}

  void move_to(const Table& table) { table_ = table; }

  // Its score is minus infinity if `now` is no mixture.
  Step step(const Parameters& now) const {
    std::vector<Component> components;
    for (std::size_t c = 0; c < now.n_cols; ++c) {
      arma::mat root;
      arma::mat map;
      if (!(now(0, c) > 0) || !now.col(c).is_finite() ||
          !arma::chol(root, covariance(now, c), "lower") ||
          !arma::inv(map, arma::trimatl(root)))
        return {-kInfinity, now, false};
      double log_peak = std::log(now(0, c));
      for (std::size_t j = 0; j < d_; ++j)
        log_peak -= std::log(root(j, j) * kSqrt2 * kSqrtPi);
      components.push_back({log_peak,
                            {now.colptr(c) + 1, now.colptr(c) + 1 + d_},
                            {map.begin(), map.end()}});
    }
    const Expectation sums = expect(table_, components, engine_);
    Step result{sums.mean_log_density, now, false};
    if (!std::isfinite(result.score)) return {-kInfinity, now, false};
    for (std::size_t c = 0; c < now.n_cols; ++c)
      maximise(&sums.moments[c * (d_ + 1) * (d_ + 1)], result.next.colptr(c));
    result.floored = constrain(result.next);
    return result;
  }

  // Gives the covariances their form and their floor; true if that was reached.
  bool constrain(Parameters& parameters) const {
    if (settings_.form == Form::tied) {
      const arma::vec pooled =
          parameters.tail_rows(d_ * d_) * parameters.row(0).t();
      parameters.tail_rows(d_ * d_) =
          arma::repmat(pooled, 1, parameters.n_cols);
    }
    bool floored = false;
    for (std::size_t c = 0; c < parameters.n_cols; ++c) {
      arma::mat spread = covariance(parameters, c);
      arma::vec variances = spread.diag();
      arma::mat axes(d_, d_, arma::fill::eye);
      if (settings_.form == Form::spherical)
        variances.fill(arma::mean(variances));
      const bool turned =
          settings_.form == Form::full || settings_.form == Form::tied;
      if (turned && (!spread.is_finite() ||
                     (d_ > 1 && !arma::eig_sym(variances, axes, spread))))
        throw LimitError("scale");
      const double least =
          std::max(settings_.least_variance,
                   turned ? kLeastVarianceRatio * variances.max() : 0);
      const bool low = variances.min() < least;
      if (turned && !low) continue;
      floored = floored || low;
      for (double& variance : variances) variance = std::max(variance, least);
      spread = arma::symmatl(axes * arma::diagmat(variances) * axes.t());
      std::copy(spread.begin(), spread.end(), parameters.colptr(c) + 1 + d_);
    }
    return floored;
  }

 private:
  arma::mat covariance(const Parameters& parameters, std::size_t c) const {
    return {parameters.colptr(c) + 1 + d_, static_cast<arma::uword>(d_),
            static_cast<arma::uword>(d_)};
  }

  void maximise(const double* moments, double* component) const {
    const double mass = moments[0];
    component[0] = std::max(mass, kLeastMass);
    if (!(mass > kLeastMass)) return;
    for (std::size_t j = 0; j < d_; ++j) {
      component[1 + j] += moments[1 + j] / mass;
      for (std::size_t k = 0; k < d_; ++k) {
        component[1 + d_ + j * d_ + k] =
            moments[(j + 1) * (d_ + 1) + k + 1] / mass -
            (moments[1 + j] / mass) * (moments[1 + k] / mass);
      }
    }
  }

  Table table_;
  const EmSettings& settings_;
  const Engine& engine_;
  std::size_t d_;
};

Parameters pack(const Mixture& mixture, arma::uword d) {
  const arma::uword k = mixture.proportions.size();
  return arma::join_cols(arma::mat(mixture.proportions.data(), 1, k),
                         arma::mat(mixture.means.data(), d, k),
                         arma::mat(mixture.covariances.data(), d * d, k));
}

Mixture unpack(const Parameters& parameters, arma::uword d) {
  const auto rows = [&](arma::uword first, arma::uword count) {
    const arma::mat part = parameters.rows(first, first + count - 1);
    return std::vector<double>(part.begin(), part.end());
  };
  return {rows(0, 1), rows(1, d), rows(1 + d, d * d)};
}

// Two steps on from `now`, whose own step is `first`, and a leap along their
// curve if that does better. `reach` limits the leap, and learns from it.
Parameters leap(const Em& em, const Parameters& now, const Step& first,
                double& reach) {
  const Step second = em.step(first.next);
  const Parameters change = first.next - now;
  const Parameters bend = second.next - first.next - change;
  const double length = std::min(
      std::sqrt(arma::dot(change, change) / arma::dot(bend, bend)), reach);
  if (!(length > 1)) return second.next;
  const Step landed =
      em.step(now + 2 * length * change + length * length * bend);
  const bool better = landed.score >= second.score;
  if (!better) reach = std::max(length / kReachFactor, kLeastReach);
  if (better && length == reach) reach *= kReachFactor;
  return better ? landed.next : second.next;
}

// Gives the table anew, if it had to be made finer for the mixture.
using Refine = std::function<std::optional<Table>(const Mixture&)>;

EmResult climb(const Table& table, const Refine& refine, const Mixture& start,
               const EmSettings& settings, const Engine& engine) {
  Em em(table, settings, engine);
  const auto refine_for = [&](const Parameters& parameters) {
    const std::optional<Table> finer =
        refine(unpack(parameters, table.columns));
    if (finer) em.move_to(*finer);
  };
  Parameters now = pack(start, table.columns);
  bool floored = em.constrain(now);
  refine_for(now);
  Step first = em.step(now);
  if (first.score == -kInfinity) throw LimitError("scale");

  // One small gain may be a plateau, so it takes several in a row to stop.
  constexpr int kQuietRounds = 3;
  int quiet = 0;
  int hopeless = 0;
  double reach = kFirstReach;
  for (std::size_t round = 0; round < settings.most_rounds &&
                              quiet < kQuietRounds && hopeless < kQuietRounds;
       ++round) {
    const Parameters next = leap(em, now, first, reach);
    refine_for(next);
    const Step following = em.step(next);
    if (following.score == -kInfinity) break;
    const double gain = following.score - first.score;
    quiet = gain < settings.tolerance ? quiet + 1 : 0;
    hopeless = following.score + kRoundsOfHope * gain < settings.to_beat
                   ? hopeless + 1
                   : 0;
    now = next;
    first = following;
    floored = first.floored;
  }
  return {unpack(now, table.columns), first.score, quiet == kQuietRounds,
          floored};
}

template <class StandIns>
EmResult climb_on(StandIns& stand_ins, const Mixture& start,
                  const EmSettings& settings, const Engine& engine) {
  stand_ins.reset();
  const auto refine = [&](const Mixture& mixture) -> std::optional<Table> {
    if (!stand_ins.refine_for(mixture)) return std::nullopt;
    return stand_ins.points();
  };
  return climb(stand_ins.points(), refine, start, settings, engine);
}

}  // namespace

EmResult run_em(const Table& table, const Mixture& start,
                const EmSettings& settings, const Engine& engine) {
  return climb(
      table, [](const Mixture& /*mixture*/) { return std::nullopt; }, start,
      settings, engine);
}

EmResult run_em(Condensed& column, const Mixture& start,
                const EmSettings& settings, const Engine& engine) {
  return climb_on(column, start, settings, engine);
}

EmResult run_em(Patches& plane, const Mixture& start,
                const EmSettings& settings, const Engine& engine) {
  return climb_on(plane, start, settings, engine);
}

double mean_log_density(const Table& table, const Mixture& mixture,
                        const EmSettings& settings, const Engine& engine) {
  return Em(table, settings, engine).step(pack(mixture, table.columns)).score;
}

}  // namespace sandpile
