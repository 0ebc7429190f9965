#include <cmath>

#include "core/bandwidth/selection.h"
#include "core/kde/corrected.h"
#include "core/kde/gaussian_sums.h"
#include "core/kde/grid.h"
#include "core/kde/kde.h"
#include "core/sample/tally.h"
#include "glue.h"
#include "in_parallel.h"

using namespace sandpile;
using namespace sandpile::glue;
using Rcpp::Named;

namespace {

// What more_kdes() asks for.
struct KdeRequest {
  explicit KdeRequest(const Rcpp::List& list)
      : kernel_name(field<std::string>(list, "kernel")),
        boundary(field<std::string>(list, "boundary")),
        bounds(as_interval(list["bounds"])),
        method(optional_field<std::string>(list, "method")),
        grid(optional_field<std::vector<double>>(list, "grid")),
        adjust(field<double>(list, "adjust")),
        bw(field<double>(list, "bw")),
        h(field<double>(list, "h")),
        sd(field<double>(list, "sd")),
        reach(field<double>(list, "reach")),
        area_tolerance(field<double>(list, "area_tolerance")),
        scales(as_interval(list["scales"])) {}

  std::string kernel_name, boundary;
  Interval bounds;
  std::optional<std::string> method;  // Without one, `bw` and `h` are used.
  std::optional<std::vector<double>> grid;
  double adjust, bw, h;
  double sd, reach;  // The kernel's, in units of h.
  double area_tolerance;
  Interval scales;  // The least and the greatest h.
};

// A group's estimate, corrected at any bounds.
class GroupEstimate {
 public:
  GroupEstimate(const Sample& sample, double h, std::optional<Cells> cells,
                const KdeRequest& request, const Engine& engine)
      : plain_(sample, kernel_named(request.kernel_name), h, std::move(cells),
               engine) {
    if (request.boundary == "none") return;
    corrected_.emplace(plain_, request.bounds,
                       correction_named(request.boundary));
  }

  Distribution& distribution() {
    if (corrected_) return *corrected_;
    return plain_;
  }
  const Kde& plain() const { return plain_; }

 private:
  Kde plain_;
  std::optional<Corrected> corrected_;
};

struct GroupKde {
  Selection selection;
  double bw = 0;
  double h = 0;
  Curve curve;
  std::optional<Cells> cells;
};

// Whether a selector may be given this sample, with room to spare.
bool has_clear_spread(const Sample& sample) {
  constexpr double kLeastWidth = 16 * kEpsilon;
  const double size = std::max(-sample.range.lo, sample.range.hi);
  return sample.range.width() > kLeastWidth * size && sample.sd > 0;
}

bool needs_warning(const Selection& found, const std::string& method) {
  return found.zero_iqr || found.no_fixed_point || found.at_range_end ||
         (found.collapse_avoided && method != "auto");
}

// The steps of new_kde(). Nothing, where that would have something to say.
std::optional<GroupKde> fit_quietly(const Sample& sample,
                                    const KdeRequest& request,
                                    const Engine& engine) {
  const Interval bounds = request.bounds;
  if (sample.range.lo < bounds.lo || sample.range.hi > bounds.hi)
    return std::nullopt;
  GroupKde fit{{}, request.bw, request.h, {}, std::nullopt};
  if (request.method) {
    if (!has_clear_spread(sample)) return std::nullopt;
    fit.selection = select_bandwidth(
        *request.method,
        {sample, kernel_named(request.kernel_name), engine, bounds});
    if (needs_warning(fit.selection, *request.method)) return std::nullopt;
    fit.bw = request.adjust * fit.selection.bw;
    fit.h = request.adjust * (fit.selection.bw / request.sd);
    if (!(fit.h >= request.scales.lo && fit.h <= request.scales.hi))
      return std::nullopt;
    fit.cells = gaussian_cells(
        std::move(fit.selection.cells),
        request.kernel_name == "gaussian" ? fit.bw : kNaN, engine);
  }
  GroupEstimate estimate(sample, fit.h, std::move(fit.cells), request, engine);
  Distribution& kde = estimate.distribution();
  if (request.grid) {
    fit.curve = {*request.grid,
                 kde.values(Quantity::density, Precision::peak, *request.grid)};
  } else {
    const double margin = std::max(3 * fit.bw, fit.h * request.reach);
    fit.curve =
        trace_density(kde, {std::max(sample.range.lo - margin, bounds.lo),
                            std::min(sample.range.hi + margin, bounds.hi)});
    if (!(std::abs(trapezoid_area(fit.curve) - 1) <= request.area_tolerance))
      return std::nullopt;
  }
  fit.cells = estimate.plain().cells();
  return fit;
}

Rcpp::RObject wrap_kde(const std::optional<GroupKde>& fit,
                       const KdeRequest& request) {
  if (!fit) return R_NilValue;
  const Selection& found = fit->selection;
  Rcpp::RObject solver;
  Rcpp::RObject finer_detail;
  Rcpp::RObject step;
  if (request.method) {
    solver = found.solver.empty() ? *request.method : found.solver;
    finer_detail = found.finer_detail;
    if (found.collapse_avoided) step = found.step;
  }
  return Rcpp::wrap(Rcpp::List::create(
      Named("x") = fit->curve.x, Named("y") = fit->curve.y,
      Named("bw") = fit->bw, Named("h") = fit->h, Named("bw_solver") = solver,
      Named("bw_finer_detail") = finer_detail,
      Named("cells") = wrap_cells(fit->cells), Named("step") = step));
}

}  // namespace

// What cpp_scan() finds in each of `values`. It is NULL for rows that are too
// many to share a thread, or that need a warning.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan_each(const Rcpp::List& values, const Rcpp::List& weights,
                         const std::string& weighting, double magnitude,
                         const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  const Engine alone{1, resources.simd};
  Rcpp::List columns = Rcpp::List::create(Named("values") = R_NilValue,
                                          Named("weights") = R_NilValue,
                                          Named("weighting") = weighting);
  Rcpp::List scans(values.size());
  for (R_xlen_t i = 0; i < values.size(); ++i) {
    resources.poll(static_cast<double>(i) / static_cast<double>(values.size()));
    const auto rows = static_cast<std::size_t>(Rf_xlength(values[i]));
    if (rows == 0 || rows > kSmallSample) continue;
    columns[0] = values[i];
    columns[1] = weights.at(i);
    const Sample sample = scan(as_rows(columns), alone);
    if (sample.finite.rows > 0 &&
        sample.minus_infinity.rows + sample.plus_infinity.rows == 0 &&
        std::max(-sample.range.lo, sample.range.hi) <= magnitude)
      scans[i] = wrap_scan(sample);
  }
  return scans;
}

// For each of the `samples`, the fields of its estimate, or NULL.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_kdes(const Rcpp::List& samples, const Rcpp::List& request,
                        const Rcpp::List& engine) {
  const KdeRequest wanted(request);
  return in_parallel(
      samples, as_engine(engine),
      [&](const Rcpp::List& sample, R_xlen_t /*place*/) {
        return [&wanted, data = as_sample(sample)](const Engine& alone) {
          return fit_quietly(data, wanted, alone);
        };
      },
      [&](const std::optional<GroupKde>& fit) {
        return wrap_kde(fit, wanted);
      });
}

// The log-density of each of the `fits` that `request` gave, at its `points`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_log_densities(const Rcpp::List& fits, const Rcpp::List& points,
                             const Rcpp::List& request,
                             const Rcpp::List& engine) {
  const KdeRequest wanted(request);
  return in_parallel(
      fits, as_engine(engine),
      [&](const Rcpp::List& fit, R_xlen_t place) {
        return [&wanted, data = as_sample(fit["sample"]),
                h = field<double>(fit, "h"), cells = as_cells(fit["cells"]),
                at = Rcpp::as<std::vector<double>>(points.at(place))](
                   const Engine& alone) {
          GroupEstimate estimate(data, h, cells, wanted, alone);
          std::vector<double> logs(at.size());
          evaluate_anywhere(estimate.distribution(), Quantity::log_density,
                            Precision::value, at, logs);
          return logs;
        };
      },
      [](const std::vector<double>& logs) { return Rcpp::wrap(logs); });
}
