#include "core/bins/automatic.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/bins/formulas.h"
#include "core/bins/layout.h"
#include "core/bins/rounding.h"
#include "core/sample/spread.h"
#include "core/sample/whiskers.h"

namespace sandpile {
namespace {

// Values this many IQRs beyond the quartiles are far: twice Tukey's "far out",
// so that an ordinary skewed tail is not.
constexpr double kFarIqrs = 6;

// So few places on the data's lattice each get a bin of their own.
constexpr double kFewPlaces = 20;

// A comb is not worth removing at the price of fewer bins than this, nor unless
// its teeth shrink to this share.
constexpr double kFewestBins = 5;
constexpr double kShorterTeeth = 0.4;

// Equal bins, by their width and one edge.
struct Spacing {
  double width;
  double origin;

  std::vector<double> edges_over(Interval range) const {
    return equal_edges(range, std::max(width, least_width(range)), origin);
  }
};

// About `count` bins over `bulk`, each of whole cells of the lattice if any.
Spacing spacing_on(Lattice lattice, Interval bulk, double count, double n) {
  if (lattice.step <= least_width(bulk)) return {bulk.width() / count, bulk.lo};
  const auto [start, cells] = cover(bulk, lattice);
  const bool few = cells <= std::min(n, kFewPlaces);
  return {lattice.step * (few ? 1 : std::ceil(cells / count)), start};
}

// The spacing on the data's exact lattice or, if that leaves a comb, on the
// finest of the coarser ones that does clearly better.
Spacing spacing_without_comb(const BinProblem& problem, Interval bulk,
                             double count, std::vector<BinNote>& notes) {
  const Lattice exact = exact_lattice(problem);
  Spacing best = spacing_on(exact, bulk, count, problem.n);
  if (problem.sketch && problem.sketch->coarse()) return best;
  const Rounding rounding(problem);
  double teeth = rounding.comb(best.edges_over(bulk));
  for (const Lattice lattice : rounding.coarser_lattices(exact)) {
    const Spacing tried = spacing_on(lattice, bulk, count, problem.n);
    const std::vector<double> edges = tried.edges_over(bulk);
    const double left = rounding.comb(edges);
    if (edges.size() <= kFewestBins || left >= kShorterTeeth * teeth) continue;
    best = tried;
    teeth = left;
    notes = {{"comb", {lattice.step}}};
  }
  return best;
}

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
  std::vector<double> edges = Spacing{width, origin}.edges_over(ends);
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
  Bins bins;
  const auto [width, origin] =
      spacing_without_comb(problem, bulk, count, bins.notes);
  bins.width = width;
  if (request.pretty) bins.notes.clear();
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
