#include "core/bins/automatic.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/bins/formulas.h"
#include "core/bins/layout.h"
#include "core/sample/lattice.h"
#include "core/sample/spread.h"
#include "core/sample/whiskers.h"

namespace sandpile {
namespace {

// Values this many IQRs beyond the quartiles are far: twice Tukey's "far out",
// so that an ordinary skewed tail is not.
constexpr double kFarIqrs = 6;

// So few places on the data's lattice each get a bin of their own.
constexpr double kFewPlaces = 20;

// The range of the values within `fences`, if the others would squash them into
// under half of the picture.
Interval bulk_range(const BinProblem& problem, Interval fences) {
  const Interval all = problem.sample.range;
  const Interval within{std::max(fences.lo, all.lo),
                        std::min(fences.hi, all.hi)};
  if (all.width() <= 2 * within.width()) return all;
  const Interval ends =
      find_whiskers(problem.sample.rows, fences, problem.engine).ends;
  return ends.width() > 0 ? ends : all;
}

// Equal bins over the bulk and one more, then a wide bin for each far tail.
std::vector<double> edges_with_tails(Interval all, Interval bulk, double width,
                                     double origin) {
  const Interval ends{bulk.lo - (all.lo < bulk.lo ? width : 0),
                      bulk.hi + (all.hi > bulk.hi ? width : 0)};
  origin += width * std::ceil((ends.lo - origin) / width);
  std::vector<double> edges =
      equal_edges(ends, std::max(width, least_width(ends)), origin);
  if (all.lo < edges.front()) edges.insert(edges.begin(), all.lo);
  if (all.hi > edges.back()) edges.push_back(all.hi);
  return edges;
}

}  // namespace

Bins automatic_bins(const BinProblem& problem) {
  const BinRequest& request = problem.request;
  const Interval all = problem.sample.range;
  const Interval quartiles = problem.quartiles();
  const double iqr = quartiles.width() > least_width(quartiles)
                         ? quartiles.width()
                         : kNormalIqr * problem.sample.sd;
  const Interval bulk =
      request.range ? *request.range
                    : bulk_range(problem, {quartiles.lo - kFarIqrs * iqr,
                                           quartiles.hi + kFarIqrs * iqr});
  const double by_spread =
      bulk.width() / freedman_diaconis_width(iqr, problem.n);
  const double count = std::min(
      whole_bins(std::max(by_spread, sturges_count(problem.n))), kReadableBins);
  double width = bulk.width() / count;
  double origin = bulk.lo;

  const double step = find_lattice(problem.sample.rows).step;
  if (step > least_width(bulk)) {
    const double places = std::nearbyint(bulk.width() / step) + 1;
    const bool few = places <= std::min(problem.n, kFewPlaces);
    width = step * (few ? 1 : std::ceil(places / count));
    origin -= step / 2;
  }
  Bins bins = Bins::of_width(width);
  if (request.range) return bins;
  bins.origin = origin;
  if (all.lo < bulk.lo || all.hi > bulk.hi) {
    bins.edges =
        edges_with_tails(all, bulk, width, request.origin.value_or(origin));
    if (!request.pretty) bins.notes.push_back({"tails"});
  }
  return bins;
}

}  // namespace sandpile
