#include "core/curves/bisect.h"
#include "core/curves/calibrate.h"
#include "core/curves/integrate.h"
#include "core/curves/limits.h"
#include "core/curves/peaks.h"
#include "core/curves/region.h"
#include "core/curves/tube.h"
#include "glue.h"
#include "wrap_limits.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

// Called from the frame that made it, so that an error names the user's call.
template <class Value, class... Others>
std::vector<Value> call_back(const Rcpp::Function& f,
                             const std::vector<double>& x,
                             const Others&... others) {
  auto values = Rcpp::as<std::vector<Value>>(
      Rcpp::Language(f, x, others...).eval(f.environment()));
  if (values.size() != x.size()) Rcpp::stop("not one value for each point");
  return values;
}

Vectorised as_vectorised(const Rcpp::Function& f) {
  return [f](const std::vector<double>& x) { return call_back<double>(f, x); };
}

Continuous as_continuous(const Rcpp::List& part) {
  return {as_vectorised(part["density"]), as_vectorised(part["cdf"])};
}

Curve as_outline(const Rcpp::List& outline) {
  Curve curve{field<std::vector<double>>(outline, "x"),
              field<std::vector<double>>(outline, "y")};
  if (curve.x.size() != curve.y.size()) Rcpp::stop("a ragged outline");
  return curve;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_areas_between(const Rcpp::Function& density,
                                      const std::vector<double>& edges) {
  return areas_between(as_vectorised(density), edges);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_integrate_against(const Rcpp::List& part,
                                 const Rcpp::Function& f,
                                 const std::vector<double>& edges) {
  const Integral integral =
      integrate_against(as_continuous(part), as_vectorised(f), edges);
  std::vector<double> undefined;
  if (integral.undefined)
    undefined = {integral.undefined->x, integral.undefined->y};
  return Rcpp::List::create(Rcpp::_["value"] = integral.value,
                            Rcpp::_["accurate"] = integral.accurate,
                            Rcpp::_["undefined"] = undefined);
}

// `passes` takes points and the 1-based numbers of their brackets.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_first_passing(const Rcpp::Function& passes,
                                      const std::vector<double>& lo,
                                      const std::vector<double>& hi) {
  std::vector<Interval> brackets(lo.size());
  for (std::size_t i = 0; i < lo.size(); ++i) brackets[i] = {lo[i], hi.at(i)};
  const auto tests = [&](const std::vector<double>& x,
                         const std::vector<std::size_t>& open) {
    std::vector<double> numbers(open.begin(), open.end());
    for (double& number : numbers) ++number;
    return call_back<bool>(passes, x, numbers);
  };
  return first_passing(tests, brackets);
}

// The 1-based `first` and `last` index of each top.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_tops(const std::vector<double>& heights) {
  std::vector<double> first;
  std::vector<double> last;
  for (const Top top : find_tops(heights)) {
    first.push_back(static_cast<double>(top.first + 1));
    last.push_back(static_cast<double>(top.last + 1));
  }
  return Rcpp::List::create(Rcpp::_["first"] = first, Rcpp::_["last"] = last);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_find_peaks(const Rcpp::Function& density,
                                   const Rcpp::List& outline) {
  return find_peaks(as_vectorised(density), as_outline(outline));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_highest_regions(const Rcpp::List& part,
                               const Rcpp::List& outline,
                               const std::vector<double>& peaks,
                               const std::vector<double>& masses) {
  Rcpp::List regions;
  for (const Region& region : highest_regions(
           as_continuous(part), as_outline(outline), peaks, masses)) {
    regions.push_back(Rcpp::List::create(
        Rcpp::_["level"] = region.level, Rcpp::_["mass"] = region.mass,
        Rcpp::_["lower"] = region.lower, Rcpp::_["upper"] = region.upper));
  }
  return regions;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_chances_of_lower(const Rcpp::NumericVector& wanted,
                                         const Rcpp::NumericVector& scores,
                                         const Rcpp::NumericVector& shares,
                                         double size) {
  if (scores.size() == 0 || scores.size() != shares.size())
    Rcpp::stop("not one share for each score");
  return chances_of_lower(view(wanted), view(scores), view(shares), size);
}

// [[Rcpp::export(rng = false)]]
double cpp_tube_critical_value(double length, double level, double pieces) {
  return tube_critical_value(length, level, pieces);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_proportion_limits(const Rcpp::NumericVector& shares, double size,
                                 double z, double doubt,
                                 const Rcpp::List& engine) {
  return wrap_limits(shares, as_engine(engine), [&](double share) {
    return proportion_limits(share, size, z, doubt);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_normal_envelope(const Rcpp::NumericVector& x, double size,
                               const std::vector<double>& chi_squared,
                               const Rcpp::List& engine) {
  const NormalEnvelope envelope(size, chi_squared);
  return wrap_limits(x, as_engine(engine),
                     [&](double at) { return envelope.at(at); });
}
