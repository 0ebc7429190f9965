#include <cmath>
#include <memory>

#include "core/circle/circular_grid.h"
#include "core/circle/wrapped.h"
#include "core/kde/asymmetric.h"
#include "core/kde/corrected.h"
#include "core/kde/grid.h"
#include "core/kde/search_grid.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

// Samples this small are quick to sort, so their tails always get every digit.
constexpr std::size_t kMostRowsWithExactTails = 100000;

// A little beyond the limits that R sets on `h`.
constexpr Interval kSoundScales = {1e-303, 1e303};

struct Smoothing {
  std::string kernel;
  double h;
  Interval bounds;
  std::optional<double> period;

  bool asymmetric() const { return kernel == "beta" || kernel == "gamma"; }
};

Smoothing as_smoothing(const Rcpp::List& fit) {
  const auto h = field<double>(fit, "h");
  const Interval bounds = as_interval(fit["bounds"]);
  if (!(h >= kSoundScales.lo && h <= kSoundScales.hi && bounds.lo < bounds.hi))
    Rcpp::stop("the fit's bandwidth or bounds are damaged");
  const auto period = optional_field<double>(fit, "period");
  if (period && !(*period >= kSoundScales.lo && *period <= kSoundScales.hi))
    Rcpp::stop("the fit's period is damaged");
  return {field<std::string>(fit, "kernel"), h, bounds, period};
}

// The distribution that a fit describes, with whatever it has built from the
// rows.
class Estimate {
 public:
  Estimate(const Rcpp::List& fit, const Rcpp::List& engine)
      : engine_(as_engine(engine)) {
    SEXP reweighted = fit["reweighted"];
    const Sample sample =
        as_sample(Rf_isNull(reweighted) ? SEXP{fit["sample"]} : reweighted);
    const auto [least, most] = sample.range;
    if (!(std::isfinite(least) && std::isfinite(most) && least <= most))
      Rcpp::stop("the fit's range is damaged");
    const Smoothing smoothing = as_smoothing(fit);
    const auto& [kernel, h, bounds, period] = smoothing;
    const auto boundary = field<std::string>(fit, "boundary");
    if (sample.rows.values.size() <= kMostRowsWithExactTails)
      precision_ = Precision::value;
    if (smoothing.asymmetric()) {
      bounded_ = std::make_unique<Asymmetric>(sample, bounds,
                                              as_family(boundary), h, engine_);
      return;
    }
    if (period) {
      wrapped_.emplace(sample, kernel_named(kernel), h, *period,
                       as_cells(fit["cells"]), engine_);
      return;
    }
    plain_.emplace(sample, kernel_named(kernel), h, as_cells(fit["cells"]),
                   engine_);
    if (boundary != "none")
      bounded_ = std::make_unique<Corrected>(*plain_, bounds,
                                             correction_named(boundary));
  }

  // For a later call than the one that made it.
  void resume(const Rcpp::List& engine) { engine_ = as_engine(engine); }

  Distribution& distribution() {
    if (bounded_) return *bounded_;
    if (wrapped_) return *wrapped_;
    return *plain_;
  }
  Differentiable& differentiable() {
    if (wrapped_) return *wrapped_;
    if (bounded_) return *bounded_;
    return *plain_;
  }
  double unscaled_area() const {
    return bounded_ ? bounded_->unscaled_area() : 1;
  }
  Precision precision() const { return precision_; }
  Rcpp::RObject cells() const {
    if (wrapped_) return wrap_cells(wrapped_->plain().cells());
    return plain_ ? wrap_cells(plain_->cells()) : Rcpp::RObject();
  }

 private:
  Engine engine_;
  Precision precision_ = Precision::peak;
  std::optional<Kde> plain_;
  std::optional<Wrapped> wrapped_;
  std::unique_ptr<Bounded> bounded_;
};

using Handle = Rcpp::XPtr<std::shared_ptr<Estimate>>;

// The estimate that `keep_open()` left in the fit, or else a new one.
std::shared_ptr<Estimate> estimate_of(const Rcpp::List& fit,
                                      const Rcpp::List& engine) {
  const auto handle = optional_field<Handle>(fit, "open_estimate");
  if (!handle || handle->get() == nullptr)
    return std::make_shared<Estimate>(fit, engine);
  std::shared_ptr<Estimate> estimate = **handle;
  estimate->resume(engine);
  return estimate;
}

}  // namespace

// The handle protects `fit`, into which the estimate points.
// [[Rcpp::export(rng = false)]]
SEXP cpp_kde_open(const Rcpp::List& fit, const Rcpp::List& engine) {
  return Handle(new std::shared_ptr<Estimate>(estimate_of(fit, engine)), true,
                R_NilValue, fit);
}

// [[Rcpp::export(rng = false)]]
void cpp_kde_close(SEXP handle) { Handle(handle).release(); }

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_boundary_corrections() {
  return correction_names();
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_search_grid(const Rcpp::List& fit,
                                    const Rcpp::NumericVector& extent,
                                    const Rcpp::List& engine) {
  const Smoothing smoothing = as_smoothing(fit);
  const std::vector<double> values =
      tally(as_sample(fit["sample"]).rows, as_engine(engine)).values;
  if (smoothing.period) {
    return circular_search_grid(values, kernel_named(smoothing.kernel),
                                smoothing.h, *smoothing.period);
  }
  const Interval ends = as_interval(extent);
  if (!(ends.lo <= ends.hi)) Rcpp::stop("the fit's range is damaged");
  return smoothing.asymmetric()
             ? asymmetric_search_grid(values, smoothing.h, smoothing.bounds,
                                      ends)
             : search_grid(values, kernel_named(smoothing.kernel), smoothing.h,
                           smoothing.bounds, ends);
}

// The estimate on `grid`, or if `adapt`, traced between the grid's ends.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kde_fit(const Rcpp::List& fit, const std::vector<double>& grid,
                       bool adapt, const Rcpp::List& engine) {
  Estimate estimate(fit, engine);
  Distribution& kde = estimate.distribution();
  const Curve curve =
      adapt ? trace_density(kde, {grid.front(), grid.back()})
            : Curve{grid, kde.values(Quantity::density, Precision::peak, grid)};
  return Rcpp::List::create(Rcpp::Named("x") = curve.x,
                            Rcpp::Named("y") = curve.y,
                            Rcpp::Named("area") = trapezoid_area(curve),
                            Rcpp::Named("cells") = estimate.cells());
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_kde_evaluate(const Rcpp::List& fit,
                                     const Rcpp::NumericVector& points,
                                     const std::string& quantity,
                                     const Rcpp::List& engine) {
  const auto estimate = estimate_of(fit, engine);
  Rcpp::NumericVector out = Rcpp::no_init(points.size());
  evaluate_anywhere(
      estimate->distribution(),
      as_enum<Quantity>(quantity, {"density", "log_density", "first_moment",
                                   "lower_tail", "upper_tail"}),
      estimate->precision(), view(points), writable(out));
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_kde_derivative(const Rcpp::List& fit,
                                       const Rcpp::NumericVector& points,
                                       int order, const Rcpp::List& engine) {
  Estimate estimate(fit, engine);
  Rcpp::NumericVector out = Rcpp::no_init(points.size());
  derivatives_anywhere(estimate.differentiable(), order, estimate.precision(),
                       view(points), writable(out));
  return out;
}

// The log-density, then its derivatives up to `order`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kde_log_derivatives(const Rcpp::List& fit,
                                   const Rcpp::NumericVector& points, int order,
                                   const Rcpp::List& engine) {
  Estimate estimate(fit, engine);
  const std::vector<Jet> jets =
      log_jets_anywhere(estimate.differentiable(), order, view(points));
  Rcpp::List columns;
  for (int k = 0; k <= order; ++k) {
    Rcpp::NumericVector column = Rcpp::no_init(points.size());
    std::transform(
        jets.begin(), jets.end(), column.begin(),
        [&](const Jet& jet) { return k == 0 ? jet.value : jet.derivative(k); });
    columns.push_back(column);
  }
  return columns;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_kde_quantile(const Rcpp::List& fit,
                                     const Rcpp::NumericVector& probs,
                                     const Rcpp::List& engine) {
  const auto estimate = estimate_of(fit, engine);
  return invert_cdf(estimate->distribution(), view(probs),
                    estimate->precision());
}

// [[Rcpp::export(rng = false)]]
double cpp_kde_unscaled_area(const Rcpp::List& fit, const Rcpp::List& engine) {
  return Estimate(fit, engine).unscaled_area();
}
