#include <cmath>
#include <cstring>

#include "core/spline/areas.h"
#include "core/spline/band.h"
#include "core/spline/digest_rows.h"
#include "core/spline/estimate.h"
#include "glue.h"
#include "in_parallel.h"
#include "wrap_limits.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

// Arrays of doubles, as the columns of a matrix.
template <class Array>
Rcpp::NumericMatrix wrap_columns(const std::vector<Array>& arrays) {
  Rcpp::NumericMatrix matrix(sizeof(Array) / sizeof(double),
                             static_cast<int>(arrays.size()));
  std::memcpy(matrix.begin(), arrays.data(), arrays.size() * sizeof(Array));
  return matrix;
}

template <class Array>
std::vector<Array> as_columns(SEXP matrix, std::size_t count) {
  const std::size_t size = count * sizeof(Array) / sizeof(double);
  const double* numbers = doubles_of(matrix, size);
  std::vector<Array> arrays(count);
  std::memcpy(arrays.data(), numbers, count * sizeof(Array));
  return arrays;
}

Rcpp::List wrap_spline(const LogSpline& spline) {
  using Rcpp::Named;
  return Rcpp::List::create(
      Named("origin") = spline.origin, Named("knots") = spline.knots,
      Named("cubics") = wrap_columns(spline.cubics),
      Named("covariances") = wrap_columns(spline.covariances),
      Named("support") =
          Rcpp::NumericVector{spline.support.lo, spline.support.hi});
}

LogSpline as_spline(const Rcpp::List& spline) {
  const auto knots = field<std::vector<double>>(spline, "knots");
  const Interval support = as_interval(spline["support"]);
  const auto out_of_order = [](double a, double b) {
    return !(a < b && std::isfinite(b - a));
  };
  if (knots.size() < 2 || !(support.lo <= support.hi) ||
      std::adjacent_find(knots.begin(), knots.end(), out_of_order) !=
          knots.end()) {
    Rcpp::stop("the fit's knots are damaged");
  }
  const std::size_t pieces = knots.size() - 1;
  const auto cubics = as_columns<Cubic>(spline["cubics"], pieces);
  for (const Cubic& g : cubics) {
    if (!std::isfinite(value_at(g, 1)))
      Rcpp::stop("the fit's cubics are damaged");
  }
  return {field<double>(spline, "origin"), knots, cubics,
          as_columns<CubicMatrix>(spline["covariances"], pieces), support};
}

// A sketch brings its own lumps, a column each.
std::vector<Lump> lumps_in(const Rcpp::List& sample, const Rcpp::List& request,
                           const Engine& engine) {
  if (!request.containsElementNamed("lumps"))
    return digest_rows(as_sample(sample), engine);
  SEXP cells = request["lumps"];
  std::vector<Lump> lumps = as_columns<Lump>(cells, Rf_ncols(cells));
  double last = -kInfinity;
  for (const Lump& lump : lumps) {
    const double width = lump.span.width();
    if (!(last < lump.span.lo && width >= 0 && lump.count > 0 &&
          lump.mass > 0 && std::isfinite(width + lump.count + lump.mass)))
      Rcpp::stop("the sketch's cells are damaged");
    last = lump.span.hi;
  }
  return lumps;
}

DensityRequest as_request(const Rcpp::List& request) {
  SEXP bounds = request["bounds"];
  return {field<double>(request, "size"),
          Rf_isNull(bounds) ? std::nullopt : std::optional(as_interval(bounds)),
          field<double>(request, "smooth"),
          {field<bool>(request, "find_masses"),
           field<std::vector<double>>(request, "given_masses")}};
}

// Fills a vector with f(x), keeping R's two kinds of missing value apart.
template <class Function>
Rcpp::NumericVector at_each(const Rcpp::NumericVector& x, const Engine& engine,
                            Function f) {
  Rcpp::NumericVector result = Rcpp::no_init(x.size());
  const Span<const double> in = view(x);
  const Span<double> out = writable(result);
  constexpr std::size_t kBlockSize = 1 << 14;
  for_each_block(engine, Blocks{in.size(), kBlockSize},
                 [&](const Block& block) {
                   for (std::size_t i = block.begin; i < block.end; ++i)
                     out[i] = std::isnan(in[i]) ? in[i] : f(in[i]);
                 });
  return result;
}

struct DrawnDensity {
  explicit DrawnDensity(DensityEstimate found)
      : estimate(std::move(found)), logs(log_outline(estimate)) {}

  DensityEstimate estimate;
  Curve logs;
};

Rcpp::List wrap_density(const DrawnDensity& drawn) {
  using Rcpp::Named;
  const DensityEstimate& found = drawn.estimate;
  const Grain& grain = found.grain;
  std::vector<double> values;
  std::vector<double> masses;
  for (const Lump& atom : grain.atoms) {
    values.push_back(atom.centre());
    masses.push_back(atom.mass);
  }
  return Rcpp::List::create(
      Named("spline") = found.spline ? Rcpp::RObject(wrap_spline(*found.spline))
                                     : Rcpp::RObject(),
      Named("values") = values, Named("masses") = masses,
      Named("continuous_mass") = found.continuous_mass,
      Named("x") = drawn.logs.x, Named("logs") = drawn.logs.y,
      Named("size") = found.size, Named("edf") = found.edf,
      Named("dispersion") = found.dispersion, Named("step") = grain.step,
      Named("heap_unit") = grain.heap_unit, Named("jitter") = grain.jitter);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_spline_fit(const Rcpp::List& sample, const Rcpp::List& request,
                          const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  return wrap_density(DrawnDensity(estimate_density(
      lumps_in(sample, request, resources), as_request(request), resources)));
}

// As cpp_spline_fit() for each of the `samples` and its request, or NULL.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_spline_fits(const Rcpp::List& samples,
                           const Rcpp::List& requests,
                           const Rcpp::List& engine) {
  return in_parallel(
      samples, as_engine(engine),
      [&](const Rcpp::List& sample, R_xlen_t place) {
        return [data = as_sample(sample),
                wanted = as_request(requests.at(place))](const Engine& alone) {
          return DrawnDensity(
              estimate_density(digest_rows(data, alone), wanted, alone));
        };
      },
      wrap_density);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_spline_evaluate(const Rcpp::List& spline,
                                        const Rcpp::NumericVector& x,
                                        const std::string& what,
                                        const Rcpp::List& engine) {
  const LogSpline curve = as_spline(spline);
  const auto each = [&](auto f) { return at_each(x, as_engine(engine), f); };
  if (what == "log_density")
    return each([&](double at) { return curve.log_density(at); });
  if (what == "log_slope")
    return each([&](double at) { return curve.log_derivative(at, 1); });
  if (what == "log_curvature")
    return each([&](double at) { return curve.log_derivative(at, 2); });
  if (what == "log_variance")
    return each([&](double at) { return curve.log_variance(at); });
  const Areas areas(curve);
  if (what == "lower_tail")
    return each([&](double q) { return areas.share_below(q); });
  if (what == "upper_tail")
    return each([&](double q) { return areas.share_above(q); });
  if (what == "quantile")
    return each([&](double p) { return areas.quantile(p); });
  if (what == "outline") return Rcpp::wrap(areas.outline(as_interval(x)));
  if (what == "modes") return Rcpp::wrap(curve.modes());
  Rcpp::stop("unknown choice: " + what);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_spline_band(const Rcpp::List& spline,
                           const Rcpp::NumericVector& x,
                           const Rcpp::List& request,
                           const Rcpp::List& engine) {
  const LogSpline curve = as_spline(spline);
  const SplineBand band(
      curve,
      {field<double>(request, "size"), field<double>(request, "edf"),
       field<double>(request, "share_variance"), as_interval(request["bounds"]),
       field<double>(request, "level"), field<bool>(request, "simultaneous")});
  return wrap_limits(x, as_engine(engine),
                     [&](double at) { return band.at(at); });
}
