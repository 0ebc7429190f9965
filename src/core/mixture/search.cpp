#include "core/mixture/search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/shares.h"
#include "core/base/stage.h"
#include "core/mixture/fitter.h"
#include "core/mixture/starts.h"
#include "core/multivariate/covariance.h"
#include "core/sample/spread.h"

namespace sandpile {
namespace {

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
