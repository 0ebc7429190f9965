#include "core/mixture/search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/shares.h"
#include "core/base/stage.h"
#include "core/mixture/patches.h"
#include "core/mixture/starts.h"
#include "core/multivariate/covariance.h"
#include "core/sample/spread.h"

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

// A fit to the centred and scaled rows.
struct Attempt : EmResult {
  bool degenerate;
  // If it climbed on stand-ins: how far they misjudged its mean log-density.
  std::optional<double> error = std::nullopt;

  // A fit with a lesser flaw is better, whatever its likelihood.
  int flaw() const { return (degenerate ? 2 : 0) + (floored ? 1 : 0); }
  bool beats(const Attempt& other) const {
    return flaw() != other.flaw() ? flaw() < other.flaw()
                                  : mean_log_density > other.mean_log_density;
  }
};

// The centred and scaled rows.
struct Ground {
  Table all;
  Table some;                       // Those from which starts are drawn.
  std::optional<Condensed> column;  // If there is one, and it is long.
  std::optional<Patches> plane;     // If there are two.
};

class Fitter {
 public:
  // `size` is the data's effective size.
  Fitter(Ground& ground, const MixtureRequest& request, double size,
         Engine engine)
      : ground_(ground),
        request_(request),
        size_(size),
        engine_(std::move(engine)) {}

  Attempt finish(const Mixture& start, double to_beat) const {
    if (ground_.plane) return finish_on_plane(start, to_beat);
    if (!ground_.column) return polish(start, to_beat);
    // Rounds cost so little here that none is saved by giving up.
    const EmSettings patient = settings(kFinishing, -kInfinity);
    Attempt fit = run(ground_.all, start, patient);
    fit.mean_log_density = mean_log_density(ground_.column->exact(),
                                            fit.mixture, patient, engine_);
    return fit;
  }

  Attempt polish(const Mixture& start, double to_beat) const {
    return run(ground_.all, start, settings(kFinishing, to_beat));
  }

  // Tries random starts, and each split of the fit with one component fewer.
  Mixture best_start(std::size_t k, const Mixture& smaller,
                     const Random& random) const {
    // Every other start is refined: that finds round clusters, and loses
    // others.
    constexpr int kRefinements = 3;
    const std::size_t randoms = k == 1 ? 1 : request_.starts;
    const auto screened = [&](std::size_t i, double to_beat) {
      return run(ground_.some,
                 i < randoms ? random_start(ground_.some, k,
                                            i % 2 == 0 ? kRefinements : 0,
                                            random, engine_)
                             : split_start(smaller, i - randoms),
                 settings(kScreening, to_beat));
    };
    Attempt best = screened(0, -kInfinity);
    for (std::size_t i = 1; i < randoms + smaller.size(); ++i) {
      Attempt next =
          screened(i, best.flaw() == 0 ? best.mean_log_density : -kInfinity);
      if (next.beats(best)) best = std::move(next);
    }
    return best.mixture;
  }

 private:
  Attempt finish_on_plane(const Mixture& start, double to_beat) const {
    const EmSettings rules = settings(kFinishing, to_beat);
    Attempt fit = judged(run_em(*ground_.plane, start, rules, engine_));
    const double exact =
        mean_log_density(ground_.all, fit.mixture, rules, engine_);
    fit.error = std::abs(exact - fit.mean_log_density);
    fit.mean_log_density = exact;
    return fit;
  }

  EmSettings settings(Effort effort, double to_beat) const {
    return {request_.form, request_.least_variance, effort.tolerance,
            effort.most_rounds, to_beat};
  }

  // A condensed column serves in place of any table.
  Attempt run(const Table& table, const Mixture& start,
              const EmSettings& settings) const {
    return judged(ground_.column
                      ? run_em(*ground_.column, start, settings, engine_)
                      : run_em(table, start, settings, engine_));
  }

  Attempt judged(const EmResult& fit) const {
    const std::vector<double>& shares = fit.mixture.proportions;
    const double least = *std::min_element(shares.begin(), shares.end());
    return {fit, shares.size() > 1 && size_ * least < rows_needed(fit)};
  }

  // For a component not to be degenerate.
  double rows_needed(const EmResult& fit) const {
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

  Ground& ground_;
  const MixtureRequest& request_;
  double size_;
  Engine engine_;
};

// Divides each column by its robust sd. A spherical mixture must stay so, and
// has one scale for them all.
Whitening robust_scale(const JointSample& sample, Form form,
                       const Engine& engine) {
  constexpr double kIqrOfNormal = 1.349;
  std::vector<double> variances = sample.covariance.diagonal();
  for (std::size_t j = 0; j < variances.size(); ++j) {
    const Spread spread{std::sqrt(variances[j]),
                        spread_of(sample.column(j, engine), engine).iqr};
    variances[j] = square(spread.robust(kIqrOfNormal));
  }
  if (form == Form::spherical) {
    const double least = *std::min_element(variances.begin(), variances.end());
    variances.assign(variances.size(), least);
  }
  return whitening(Matrix::diagonal_from(variances), sample.centre);
}

// `scale` is diagonal.
std::vector<double> scaled_values(const Table& table, const Whitening& scale) {
  std::vector<double> values(table.rows * table.columns);
  for (std::size_t j = 0; j < table.columns; ++j) {
    std::transform(
        table.column(j), table.column(j) + table.rows, &values[j * table.rows],
        [&](double x) { return (x - scale.centre[j]) * scale.map(j, j); });
  }
  return values;
}

Mixture in_data_units(const Mixture& scaled, const Whitening& scale) {
  std::vector<std::size_t> order = all_rows(scaled.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) {
                     return scaled.mean(a)[0] < scaled.mean(b)[0];
                   });
  const Matrix units = outer_square(Matrix(scale.root.diagonal()));
  Mixture mixture;
  for (const std::size_t c : order) {
    Matrix covariance = scaled.covariance(c);
    for (std::size_t i = 0; i < units.size(); ++i) covariance[i] *= units[i];
    mixture.add(scaled.proportions[c], scale.unwhiten(scaled.mean(c)),
                covariance);
  }
  mixture.proportions = shares_of(mixture.proportions);
  return mixture;
}

// The rows on which starts are tried, if those are not all of them.
std::optional<OwnedTable> screening_rows(const Table& all, std::size_t largest,
                                         const Random& random) {
  // Enough to show a component with a hundredth of the data, and to fix each
  // coordinate of each mean.
  constexpr std::size_t kLeastRows = 4000;
  constexpr std::size_t kRowsPerCoordinate = 50;
  const std::size_t count =
      std::max(kLeastRows, kRowsPerCoordinate * largest * all.columns);
  if (all.rows <= count) return std::nullopt;
  return stratified_rows(all, count, random);
}

std::size_t least_bic(const std::vector<MixtureFit>& fits) {
  return std::min_element(fits.begin(), fits.end(),
                          [](const MixtureFit& a, const MixtureFit& b) {
                            return std::pair(a.degenerate, a.bic) <
                                   std::pair(b.degenerate, b.bic);
                          }) -
         fits.begin();
}

// The best fit of each size, compared by BIC.
class Contest {
 public:
  // `size` is the data's effective size.
  Contest(Form form, double size, const Whitening& scale)
      : form_(form), size_(size), scale_(scale) {}

  // The mean log-density with which `k` components would take the lead.
  double to_beat(std::size_t k) const { return best_ + penalty(k); }

  void enter(const Attempt& fit) {
    attempts_.push_back(fit);
    if (fit.degenerate) return;
    best_ = std::max(best_, fit.mean_log_density - penalty(fit.mixture.size()));
  }

  // A fit from stand-ins is worth more passes over the rows if it wins, or
  // might: climbing on gains about as much as they erred, or less.
  void settle(const Fitter& fitter) {
    if (attempts_.empty()) return;
    const Attempt* leader = &winner();
    for (Attempt& fit : attempts_) {
      const double target = to_beat(fit.mixture.size());
      if (&fit != leader && fit.error && !fit.degenerate &&
          fit.mean_log_density + *fit.error >= target)
        fit = fitter.polish(fit.mixture, target);
    }
    for (Attempt* fit = &winner(); fit->error; fit = &winner())
      *fit = fitter.polish(fit->mixture, -kInfinity);
  }

  std::vector<MixtureFit> fits() const {
    std::vector<MixtureFit> all;
    for (const Attempt& fit : attempts_) {
      const double log_likelihood =
          size_ * (fit.mean_log_density - scale_.log_det);
      all.push_back({in_data_units(fit.mixture, scale_), log_likelihood,
                     2 * (size_ * penalty(fit.mixture.size()) - log_likelihood),
                     fit.converged, fit.floored, fit.degenerate});
    }
    return all;
  }

 private:
  Attempt& winner() { return attempts_[least_bic(fits())]; }

  // BIC's, on the scale of a mean log-density.
  double penalty(std::size_t k) const {
    const std::size_t count = free_parameters(k, scale_.centre.size(), form_);
    return static_cast<double>(count) * std::log(size_) / (2 * size_);
  }

  Form form_;
  double size_;
  const Whitening& scale_;
  double best_ = -kInfinity;  // The mean log-density, less the penalty.
  std::vector<Attempt> attempts_;
};

}  // namespace

MixtureSearch search_mixtures(const JointSample& sample,
                              const MixtureRequest& request,
                              const Random& random, const Engine& engine) {
  const double n = sample.size;
  const Whitening scale =
      robust_scale(sample, request.form, stage_at(engine, 0));
  const std::vector<double> values = scaled_values(sample.table, scale);
  const Table all{values.data(), sample.rows(), sample.columns(),
                  sample.table.shares};
  const std::optional<OwnedTable> few =
      screening_rows(all, request.sizes.back(), random);
  Ground ground{all, few ? few->view() : all, std::nullopt, std::nullopt};
  if (few && all.columns == 1) ground.column.emplace(all, stage_at(engine, 0));
  if (all.columns == 2 && all.rows > Patches::kFewestRows)
    ground.plane.emplace(all, stage_at(engine, 0));

  MixtureSearch search{distinct_rows(ground.some).view().rows, {}};
  // A size has about k starts, and a round of each costs about k.
  const auto work_for = [](std::size_t k) {
    return static_cast<double>(k * k);
  };
  double work = 0;
  for (const std::size_t k : request.sizes) work += work_for(k);

  double done = 0;
  Contest contest(request.form, n, scale);
  Mixture last;
  for (const std::size_t k : request.sizes) {
    if (k > search.distinct_rows) break;
    const Fitter fitter(ground, request, n, stage_at(engine, done / work));
    if (last.size() + 1 != k) last = {};
    const Attempt fit =
        fitter.finish(fitter.best_start(k, last, random), contest.to_beat(k));
    contest.enter(fit);
    last = fit.mixture;
    done += work_for(k);
  }
  contest.settle(Fitter(ground, request, n, stage_at(engine, 1)));
  search.fits = contest.fits();
  search.chosen = least_bic(search.fits);
  return search;
}

std::size_t free_parameters(std::size_t k, std::size_t columns, Form form) {
  const std::size_t triangle = columns * (columns + 1) / 2;
  std::size_t spreads = k * triangle;
  if (form == Form::diagonal) spreads = k * columns;
  if (form == Form::spherical) spreads = k;
  if (form == Form::tied) spreads = triangle;
  return k - 1 + k * columns + spreads;
}

}  // namespace sandpile
