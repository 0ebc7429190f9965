#include "core/bins/round_edges.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "core/bins/formulas.h"
#include "core/bins/layout.h"

namespace sandpile {
namespace {

// A width this many times the best, or the reverse, adds at most 14% to the
// integrated squared error; and some round width is always this near.
constexpr double kWidestRatio = 1.42;

// Edges on recorded values shift the picture by half a step. From this many
// steps in a bin, that adds under 5% to the error.
constexpr double kFewestStepsShifted = 5;

// Beyond this many units from 0, doubles cannot hold round numbers apart.
constexpr double kMostUnits = 1e14;

// Counts in a power of ten, so that each edge is the double that its decimal
// spelling would give.
struct Decimal {
  double exponent;

  double value(double units) const {
    return exponent < 0 ? units / std::pow(10, -exponent)
                        : units * std::pow(10, exponent);
  }
  double units(double x) const { return x / value(1); }
};

// Those of the `widths` that are near enough to `best`, the nearest first.
std::vector<double> widths_near(double best,
                                std::initializer_list<double> widths) {
  const auto distance = [&](double width) {
    return std::max(width / best, best / width);
  };
  std::vector<double> near;
  for (const double width : widths) {
    if (distance(width) <= kWidestRatio) near.push_back(width);
  }
  std::stable_sort(near.begin(), near.end(), [&](double a, double b) {
    return distance(a) < distance(b);
  });
  return near;
}

// A width and the multiple at which its bins start, in a Decimal's units.
struct RoundSpacing {
  double width;
  double grain;
};

// From the roundest down, for a `best` width of 100 to 1,000 units.
std::vector<RoundSpacing> round_spacings(double best) {
  const auto roundest = widths_near(best, {100, 200, 250, 500, 1000});
  const auto others = widths_near(best, {80, 150, 300, 400, 600, 800});
  std::vector<RoundSpacing> spacings;
  for (const auto* widths : {&roundest, &others}) {
    for (const double width : *widths) spacings.push_back({width, width});
  }
  for (const double grain : {100, 50, 10}) {
    for (const auto* widths : {&roundest, &others}) {
      for (const double width : *widths) {
        if (grain < width) spacings.push_back({width, grain});
      }
    }
  }
  return spacings;
}

// Edges over `ends` that lie `shift` units past round numbers.
std::vector<double> shifted_edges(Interval ends, Decimal decimal,
                                  RoundSpacing spacing, double shift) {
  const double slack = least_width(ends);
  const double below = decimal.units(ends.lo + slack) - shift;
  double units = spacing.grain * std::floor(below / spacing.grain) + shift;
  std::vector<double> edges = {std::min(decimal.value(units), ends.lo)};
  do {
    units += spacing.width;
    edges.push_back(decimal.value(units));
  } while (edges.back() < ends.hi - slack);
  edges.back() = std::max(edges.back(), ends.hi);
  return edges;
}

// Where edges may lie, relative to round numbers: on them, or on the borders of
// the cells that hold them.
std::vector<double> round_shifts(const PlainBins& plain, Decimal decimal,
                                 double width) {
  const auto [step, anchor] = plain.cells;
  if (step == 0) return {0};
  const bool exact = step == plain.exact.step;
  const double steps = decimal.value(width) / step;
  if (exact && steps > kFewestStepsUneven - kNearEdge) return {0};
  std::vector<double> shifts;
  if (exact && steps > kFewestStepsShifted - kNearEdge) shifts.push_back(0);
  if (is_whole_ratio(steps)) {
    const double cell = width / std::nearbyint(steps);
    const double phase = std::remainder(decimal.units(anchor), cell);
    const double centre = std::abs(phase) < kNearEdge * cell ? 0 : phase;
    shifts.insert(shifts.end(), {centre - cell / 2, centre + cell / 2});
  }
  return shifts;
}

std::optional<Bins> decimal_bins(const EdgeJudge& judge,
                                 const PlainBins& plain) {
  const Decimal decimal{std::floor(std::log10(plain.width)) - 2};
  const double size = std::max(-plain.ends.lo, plain.ends.hi);
  if (!(decimal.units(size) < kMostUnits)) return std::nullopt;
  const double span = plain.ends.width() - least_width(plain.ends);
  for (const auto spacing : round_spacings(decimal.units(plain.width))) {
    const double width = decimal.value(spacing.width);
    if (span > kReadableBins * width) continue;
    for (const double shift : round_shifts(plain, decimal, spacing.width)) {
      Bins bins =
          Bins::with_edges(shifted_edges(plain.ends, decimal, spacing, shift));
      bins.width = width;
      if (!judge.crosses_zero(bins.edges) && !judge.overhangs(bins.edges) &&
          judge.suits(bins.edges, plain.cells.step))
        return bins;
    }
  }
  return std::nullopt;
}

// Readers expect a part of a year at each end, so an overhang only decides
// between periods.
std::optional<Bins> calendar_bins(
    const EdgeJudge& judge, double step,
    const std::vector<std::vector<double>>& choices) {
  std::optional<Bins> first;
  for (const std::vector<double>& edges : choices) {
    if (static_cast<double>(edges.size()) > kReadableBins + 2 ||
        !judge.suits(edges, step))
      continue;
    if (!judge.overhangs(edges)) return Bins::with_edges(edges);
    if (!first) first = Bins::with_edges(edges);
  }
  return first;
}

}  // namespace

std::optional<Bins> round_bins(const BinProblem& problem,
                               const Rounding& rounding,
                               const PlainBins& plain) {
  // A bar for each recorded value is centred on it.
  if (plain.width < 1.5 * plain.cells.step) return std::nullopt;
  const EdgeJudge judge(problem, rounding, plain);
  const auto& calendar = problem.request.calendar;
  return calendar ? calendar_bins(judge, plain.exact.step,
                                  calendar(plain.ends, plain.width))
                  : decimal_bins(judge, plain);
}

}  // namespace sandpile
