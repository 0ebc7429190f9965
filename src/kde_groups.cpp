#include <cmath>

#include "core/bandwidth/selection.h"
#include "core/kde/gaussian_sums.h"
#include "core/kde/grid.h"
#include "core/kde/kde.h"
#include "core/sample/tally.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;
using Rcpp::Named;

namespace {

// What more_kdes() asks for.
struct KdeRequest {
  explicit KdeRequest(const Rcpp::List& list)
      : kernel_name(field<std::string>(list, "kernel")),
        method(optional_field<std::string>(list, "method")),
        grid(optional_field<std::vector<double>>(list, "grid")),
        adjust(field<double>(list, "adjust")),
        bw(field<double>(list, "bw")),
        h(field<double>(list, "h")),
        sd(field<double>(list, "sd")),
        reach(field<double>(list, "reach")),
        area_tolerance(field<double>(list, "area_tolerance")),
        magnitude(field<double>(list, "magnitude")) {}

  std::string kernel_name;
  std::optional<std::string> method;  // Without one, `bw` and `h` are used.
  std::optional<std::vector<double>> grid;
  double adjust, bw, h;
  double sd, reach;  // The kernel's, in units of h.
  double area_tolerance, magnitude;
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
  const Kernel& kernel = kernel_named(request.kernel_name);
  GroupKde fit{{}, request.bw, request.h, {}, std::nullopt};
  if (request.method) {
    if (!has_clear_spread(sample)) return std::nullopt;
    fit.selection = select_bandwidth(*request.method, {sample, kernel, engine});
    if (needs_warning(fit.selection, *request.method)) return std::nullopt;
    fit.bw = request.adjust * fit.selection.bw;
    fit.h = request.adjust * (fit.selection.bw / request.sd);
    if (!(fit.h >= 1 / request.magnitude && fit.h <= request.magnitude))
      return std::nullopt;
    fit.cells = gaussian_cells(
        std::move(fit.selection.cells),
        request.kernel_name == "gaussian" ? fit.bw : kNaN, engine);
  }
  Kde kde(sample, kernel, fit.h, std::move(fit.cells), engine);
  if (request.grid) {
    fit.curve = {*request.grid,
                 kde.values(Quantity::density, Precision::peak, *request.grid)};
  } else {
    const double margin = std::max(3 * fit.bw, fit.h * request.reach);
    fit.curve = trace_density(
        kde, {sample.range.lo - margin, sample.range.hi + margin});
    if (!(std::abs(trapezoid_area(fit.curve) - 1) <= request.area_tolerance))
      return std::nullopt;
  }
  fit.cells = kde.cells();
  return fit;
}

// A list with the fields that new_sample() finds, or NULL for rows that are too
// many to share a thread or that need a warning.
Rcpp::RObject scan_piece(SEXP values, SEXP weights, SEXP weighting,
                         double magnitude, const Engine& engine) {
  if (static_cast<std::size_t>(Rf_xlength(values)) > kSmallSample)
    return R_NilValue;
  const Sample sample =
      scan(as_rows(Rcpp::List::create(Named("values") = values,
                                      Named("weights") = weights,
                                      Named("weighting") = weighting)),
           engine);
  if (sample.finite.rows == 0 ||
      sample.minus_infinity.rows + sample.plus_infinity.rows > 0 ||
      std::max(-sample.range.lo, sample.range.hi) > magnitude) {
    return R_NilValue;
  }
  Rcpp::List fields = wrap_scan(sample);
  fields.push_back(values, "values");
  fields.push_back(weights, "weights");
  return Rcpp::wrap(fields);
}

Rcpp::List wrap_kde(const GroupKde& fit, const Sample& sample,
                    Rcpp::List scanned, const KdeRequest& request) {
  const Selection& found = fit.selection;
  const bool counted = sample.rows.weighting == Weighting::frequency;
  Rcpp::RObject solver;
  Rcpp::RObject finer_detail;
  Rcpp::RObject step;
  if (request.method) {
    solver = found.solver.empty() ? *request.method : found.solver;
    finer_detail = found.finer_detail;
    if (found.collapse_avoided) step = found.step;
  }
  scanned["clean"] = false;  // As kept_sample() leaves it.
  const Rcpp::List fields = Rcpp::List::create(
      Named("x") = fit.curve.x, Named("y") = fit.curve.y, Named("bw") = fit.bw,
      Named("h") = fit.h, Named("bw_solver") = solver,
      Named("bw_finer_detail") = finer_detail,
      Named("cells") = wrap_cells(fit.cells),
      Named("n") = counted ? sample.finite.weight : sample.finite.rows,
      Named("n_missing") = scanned["n_missing"], Named("n_infinite") = 0.0,
      Named("n_effective") = scanned["size"],
      Named("range") = scanned["range"]);
  return Rcpp::List::create(Named("fit") = fields, Named("sample") = scanned,
                            Named("step") = step);
}

}  // namespace

// For each of the vectors in `values`, the fields of its estimate, or NULL.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_kdes(const Rcpp::List& values, SEXP weights,
                        const Rcpp::List& request, const Rcpp::List& engine) {
  // Few enough that their curves are still in the cache when R copies them.
  constexpr R_xlen_t kAtOnce = 128;
  const KdeRequest wanted(request);
  const Engine resources = as_engine(engine);
  const Engine alone{1, resources.simd};
  const Rcpp::List all_weights =
      Rf_isNull(weights) ? Rcpp::List(values.size()) : Rcpp::List(weights);
  Rcpp::List results(values.size());
  for (R_xlen_t begin = 0; begin < values.size(); begin += kAtOnce) {
    std::vector<R_xlen_t> places;
    std::vector<Sample> samples;
    for (R_xlen_t i = begin; i < std::min(begin + kAtOnce, values.size());
         ++i) {
      results[i] = scan_piece(values[i], all_weights.at(i),
                              request["weighting"], wanted.magnitude, alone);
      if (Rf_isNull(results[i])) continue;
      places.push_back(i);
      samples.push_back(as_sample(results[i]));
    }
    std::vector<std::optional<GroupKde>> fits(samples.size());
    Engine shared = resources;
    shared.poll = [&](double /*done*/) {
      resources.poll(static_cast<double>(begin) /
                     static_cast<double>(values.size()));
    };
    for_each_block(shared, Blocks{fits.size(), 1}, [&](const Block& block) {
      try {
        fits[block.index] = fit_quietly(samples[block.index], wanted, alone);
      } catch (const std::exception&) {
        fits[block.index].reset();  // fit_kde() meets it again, and words it.
      }
    });
    for (std::size_t k = 0; k < fits.size(); ++k) {
      const R_xlen_t i = places[k];
      results[i] =
          fits[k] ? SEXP{wrap_kde(*fits[k], samples[k], results[i], wanted)}
                  : R_NilValue;
    }
  }
  return results;
}
