#include "core/bins/rounding.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "core/bins/layout.h"
#include "core/sample/tally.h"

namespace sandpile {
namespace {

// In a bin of more steps than this, a month of days, one extra does not show.
constexpr double kMostStepsEvened = 31;

// A ratio this near a whole number is one, for data kept in single precision.
constexpr double kWholeSlack = 1e-5;

// The same for a value's distance from an edge, in steps.
constexpr double kOnEdge = 1e-3;

// A second rounding makes the cells of one lattice differ by up to this factor.
// It avoids simple fractions, which rounded data would meet exactly.
constexpr double kUnevenCells = 1.57;

// Fewer cells than this may be evenly spaced by design, or by chance.
constexpr std::size_t kFewestCells = 5;

// Fewer empty places than this are gaps in the data, and not a pattern.
constexpr double kFewestSkips = 3;

// Teeth show once they are this share of the bars, and add this share to the
// variance that sampling gives the counts.
constexpr double kVisibleTeeth = 0.03;
constexpr double kVisibleVariance = 0.25;

// As many as are probed of unweighted rows.
constexpr std::size_t kObservationsProbed = 1 << 14;

// The values that a sketch kept exactly, each with a part of its cell's rows.
Tally kept_values(const SketchRuns& sketch) {
  Tally kept;
  for (std::size_t i = 0; i < sketch.size(); ++i) {
    for (const double value : {sketch.lo[i], sketch.hi[i]})
      kept.append(value, sketch.counts[i] / 2);
  }
  return kept;
}

// As probe(), of the observations that frequencies stand for and not of the
// rows.
Tally probe_observations(const Sample& sample) {
  constexpr double kGoldenShare = 0.6180339887498949;
  const double stretch = sample.finite.weight / kObservationsProbed;
  std::vector<double> picked;
  double passed = 0;
  double next = 0;
  const Rows& rows = sample.rows;
  rows.for_each_batch({0, 0, rows.values.size()}, [&](const Batch& batch) {
    for (std::size_t i = 0; i < batch.size; ++i) {
      for (passed += batch.weight(i);
           next < passed && picked.size() < kObservationsProbed;) {
        picked.push_back(batch.x[i]);
        // At a place in each stretch that no period in the data follows.
        const auto k = static_cast<double>(picked.size());
        next = stretch * (k + std::fmod(k * k * kGoldenShare, 1));
      }
    }
  });
  return tally({{picked.data(), picked.size()}}, Engine{});
}

// Calls `find` with rows that show the data's rounding. The points that stand
// in for a sketch do not, and a long table of frequencies would be sorted
// whole.
template <class Find>
auto from_recorded_rows(const BinProblem& problem, Find find) {
  const Sample& sample = problem.sample;
  const bool long_table = sample.rows.weighting == Weighting::frequency &&
                          sample.finite.rows > kSmallSample;
  if (!problem.sketch && !long_table) return find(sample.rows);
  const Tally kept = problem.sketch ? kept_values(*problem.sketch)
                                    : probe_observations(sample);
  return find(kept.as_rows(Weighting::frequency));
}

// Adds the mass of the `lumps` in each bin to `masses`.
void add_by_bin(const std::vector<Lump>& lumps,
                const std::vector<double>& edges, std::vector<double>& masses) {
  for (const Lump& lump : lumps) {
    const auto [lo, hi] = lump.span;
    std::size_t bin = std::upper_bound(edges.begin() + 1, edges.end(), lo) -
                      edges.begin() - 1;
    for (; bin < masses.size() && edges[bin] <= hi; ++bin) {
      const double overlap =
          std::min(hi, edges[bin + 1]) - std::max(lo, edges[bin]);
      masses[bin] += lump.mass * (lump.is_point() ? 1 : overlap / (hi - lo));
    }
  }
}

// `fitted`, made a whole number of `exact` steps if it nearly is one over
// `places` of its own.
Lattice in_step_with(Lattice exact, Lattice fitted, double places) {
  if (exact.step == 0) return fitted;
  const double steps = std::max(std::nearbyint(fitted.step / exact.step), 1.0);
  const double drift = std::abs(fitted.step / exact.step - steps) * places;
  if (drift >= (steps == 1 ? kFewestSkips : steps / 2)) return fitted;
  // The borders of the cells are to fall between exact values.
  const double half = std::fmod(steps, 2) == 0 ? 0.5 : 0;
  const double place =
      std::nearbyint((fitted.anchor - exact.anchor) / exact.step) - half;
  return {steps * exact.step, exact.anchor + place * exact.step};
}

// The lattice through the centres of the blocks that are about `unit` wide, by
// weighted least squares.
std::optional<Lattice> lattice_of_blocks(std::vector<Lump> blocks, double unit,
                                         Lattice exact) {
  const auto is_other = [&](const Lump& block) {
    const double ratio = block.span.width() / unit;
    return !(ratio > 1 / kUnevenCells && ratio < kUnevenCells);
  };
  blocks.erase(std::remove_if(blocks.begin(), blocks.end(), is_other),
               blocks.end());
  if (blocks.size() < kFewestCells) return std::nullopt;
  double rows = 0;
  for (const Lump& block : blocks) rows += block.count;
  const auto mean_of = [&](auto term) {
    double sum = 0;
    for (std::size_t i = 0; i < blocks.size(); ++i)
      sum += blocks[i].count / rows * term(i);
    return sum;
  };
  const auto offset = [&](std::size_t i) {
    return blocks[i].centre() - blocks[0].centre();
  };

  const double cell =
      mean_of([&](std::size_t i) { return blocks[i].span.width(); });
  std::vector<double> places = {0};
  for (std::size_t i = 1; i < blocks.size(); ++i)
    places.push_back(places.back() +
                     std::nearbyint((offset(i) - offset(i - 1)) / cell));
  const double middle = mean_of([&](std::size_t i) { return places[i]; });
  const double step =
      mean_of([&](std::size_t i) { return (places[i] - middle) * offset(i); }) /
      mean_of([&](std::size_t i) { return square(places[i] - middle); });
  if (!std::isnormal(step)) return std::nullopt;
  const double anchor = blocks[0].centre() + mean_of(offset) +
                        (std::nearbyint(middle) - middle) * step;
  return in_step_with(exact, {step, anchor}, places.back());
}

}  // namespace

Lattice exact_lattice(const BinProblem& problem) {
  return from_recorded_rows(problem, find_lattice);
}

CellCover cover(Interval range, Lattice lattice) {
  // A value on the border of two cells is taken to be in the inner one.
  const auto place = [&](double x, double inwards) {
    return std::nearbyint((x - lattice.anchor) / lattice.step +
                          inwards * kWholeSlack);
  };
  const double first = place(range.lo, 1);
  const double nearest = lattice.anchor + first * lattice.step;
  // The step's error grows with the distance from the anchor; a value has none.
  const bool on_lattice =
      std::abs(nearest - range.lo) <= kWholeSlack * lattice.step;
  return {
      std::min((on_lattice ? range.lo : nearest) - lattice.step / 2, range.lo),
      std::max(place(range.hi, -1) - first, 0.0) + 1};
}

std::optional<double> origin_in_step(const BinProblem& problem) {
  const BinRequest& request = problem.request;
  if (!request.width || request.origin || request.range) return std::nullopt;
  const Interval all = problem.sample.range;
  const Lattice lattice = exact_lattice(problem);
  if (lattice.step <= least_width(all)) return std::nullopt;
  const double ratio = *request.width / lattice.step;
  const double steps = std::nearbyint(ratio);
  if (steps > kMostStepsEvened || std::abs(ratio - steps) > kWholeSlack * steps)
    return std::nullopt;
  const double step = *request.width / steps;
  const auto on_later_edge = [&](double x) {
    const double bins = (x - all.lo) / *request.width;
    return bins > 0.5 &&
           std::abs(bins - std::nearbyint(bins)) * steps <= kOnEdge;
  };
  // Given bins that end at the maximum would now miss it.
  if (request.count &&
      std::abs(all.width() - *request.count * *request.width) < step / 2)
    return std::nullopt;
  // Bins closed on the left have their extra value in the last one.
  bool uneven = on_later_edge(all.hi);
  if (!uneven && request.closed == Closed::right) {
    const std::vector<Lump> lumps = from_recorded_rows(problem, probed_lumps);
    uneven = std::any_of(lumps.begin(), lumps.end(), [&](const Lump& lump) {
      return on_later_edge(lump.centre());
    });
  }
  if (!uneven) return std::nullopt;
  return cover(all, {step, lattice.anchor}).start;
}

Rounding::Rounding(const BinProblem& problem)
    : lumps_(from_recorded_rows(problem, probed_lumps)),
      grain_(find_grain(lumps_)) {}

std::vector<Lattice> Rounding::coarser_lattices(Lattice exact) const {
  std::vector<Lattice> lattices;
  double finer = exact.step;
  // Among heaps at fives, the tens are often higher again.
  for (const double unit :
       {grain_.step, grain_.heap_unit, 2 * grain_.heap_unit}) {
    const auto found = lattice_of_blocks(grain_.blocks, unit, exact);
    if (!found || found->step <= finer) continue;
    finer = found->step;
    lattices.push_back(*found);
  }
  return lattices;
}

double Rounding::comb(const std::vector<double>& edges) const {
  std::vector<double> recorded(edges.size() - 1);
  std::vector<double> unrounded(recorded.size());
  add_by_bin(lumps_, edges, recorded);
  for (const auto* part : {&grain_.atoms, &grain_.loose, &grain_.blocks})
    add_by_bin(*part, edges, unrounded);
  double rows = 0;
  double bins = 0;
  double chi_squared = 0;
  for (std::size_t i = 0; i < recorded.size(); ++i) {
    if (unrounded[i] < 1) continue;
    rows += unrounded[i];
    bins += 1;
    chi_squared += square(recorded[i] - unrounded[i]) / unrounded[i];
  }
  if (chi_squared <= kVisibleVariance * bins) return 0;
  const double teeth = std::sqrt(chi_squared / rows);
  return teeth < kVisibleTeeth ? 0 : teeth;
}

}  // namespace sandpile
