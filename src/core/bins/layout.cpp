#include "core/bins/layout.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace sandpile {
namespace {

void check_count(double bins) {
  if (!(bins <= kMostBins)) throw BinRefusal({"too_many", {bins}});
}

// origin + i * width, for `bins` + 1 whole numbers i from `first` up.
std::vector<double> multiples(double origin, double width, double first,
                              double bins) {
  std::vector<double> edges(static_cast<std::size_t>(bins) + 1);
  for (std::size_t i = 0; i < edges.size(); ++i)
    edges[i] = origin + width * (first + static_cast<double>(i));
  return edges;
}

// Moves outer edges that fall short by rounding onto the `ends`.
std::vector<double> reaching(Interval ends, std::vector<double> edges) {
  edges.front() = std::min(edges.front(), ends.lo);
  edges.back() = std::max(edges.back(), ends.hi);
  return edges;
}

// Exactly `bins` equal bins, as narrow as can cover `ends` with an edge at
// `origin`.
std::vector<double> counted_edges(Interval ends, double bins, double origin) {
  const double below = std::max(origin - ends.lo, 0.0);
  const double above = std::max(ends.hi - origin, 0.0);
  if (below > 0 && above > 0 && bins == 1) throw BinRefusal({"split_bin"});
  double width = kInfinity;
  double bins_below = 0;
  for (std::size_t i = 0; i <= static_cast<std::size_t>(bins); ++i) {
    const auto tried = static_cast<double>(i);
    // fmax() passes over the 0 / 0 of a side with no length and no bins.
    const double needed = std::fmax(below / tried, above / (bins - tried));
    if (needed >= width) continue;
    width = needed;
    bins_below = tried;
  }
  width = std::max(width, least_width(ends));
  return reaching(ends, multiples(origin, width, -bins_below, bins));
}

}  // namespace

double whole_bins(double count) {
  constexpr double kRounding = 1e-12;  // Of a few powers and logarithms.
  return std::max(std::ceil(count * (1 - kRounding)), 1.0);
}

double least_width(Interval range) {
  constexpr double kNarrowest = 1 / 1e300;  // So that no height overflows.
  const double size = std::max(std::abs(range.lo), std::abs(range.hi));
  return std::max(4 * kEpsilon * size, kNarrowest);
}

std::optional<double> common_width(const std::vector<double>& edges) {
  const Interval whole{edges.front(), edges.back()};
  Interval widths{kInfinity, -kInfinity};
  long double total = 0;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const double width = edges[i] - edges[i - 1];
    widths.widen({width, width});
    total += width;
  }
  const double slack = kEvenSlack * (edges[1] - edges[0]) + least_width(whole);
  if (widths.width() > slack) return std::nullopt;
  return static_cast<double>(total / static_cast<double>(edges.size() - 1));
}

Interval single_bin(Interval ends) {
  const double margin = std::max(0.5, least_width(ends));
  return {ends.lo - margin, ends.hi + margin};
}

std::vector<double> equal_edges(Interval ends, double width, double origin) {
  if (origin - ends.hi > kMostBins * width) {
    // Counting back from so far would lose the digits that part the edges.
    const double phase = std::fmod(origin, width);
    origin = phase + width * std::ceil((ends.hi - phase) / width);
  }
  const Interval steps{(ends.lo - origin) / width, (ends.hi - origin) / width};
  check_count(std::ceil(steps.hi - std::min(steps.lo, 0.0)) - 1);
  // One spare on each side; then the counting's own test of which are needed.
  const double first = std::min(std::floor(steps.lo), 0.0) - 1;
  const double last = std::max(std::ceil(steps.hi), first + 1) + 1;
  const std::vector<double> edges =
      multiples(origin, width, first, last - first);

  const std::vector<double> starts = cuts_at(edges, Closed::left);
  std::size_t lowest =
      std::min(edges.size() - 2, static_cast<std::size_t>(-first));
  while (lowest > 0 && starts[lowest] > ends.lo) --lowest;
  const std::vector<double> stops = cuts_at(edges, Closed::right);
  std::size_t highest = lowest + 1;
  while (highest + 1 < edges.size() && stops[highest] <= ends.hi) ++highest;
  check_count(static_cast<double>(highest - lowest));
  return reaching(ends, {edges.begin() + lowest, edges.begin() + highest + 1});
}

std::vector<double> lay_out(const Bins& bins, const BinRequest& request,
                            Interval ends) {
  const std::optional<double> origin =
      request.origin ? request.origin : bins.origin;
  if (!bins.width) {
    if (ends.width() <= (*bins.count == 1 ? least_width(ends) : 0))
      ends = single_bin(ends);
    if (!origin || request.count)
      return counted_edges(ends, *bins.count, origin.value_or(ends.lo));
  }
  const double width = bins.width ? *bins.width : ends.width() / *bins.count;
  if (request.width && width < least_width(ends)) {
    check_count(ends.width() / width);
    throw BinRefusal(
        {"too_narrow", {std::max(std::abs(ends.lo), std::abs(ends.hi))}});
  }
  if (request.count)
    return multiples(origin.value_or(ends.lo), width, 0, *request.count);
  return equal_edges(ends, std::max(width, least_width(ends)),
                     origin.value_or(ends.lo));
}

void close_open_bins(Bins& bins, Interval data) {
  const std::vector<double> given = bins.edges;
  const std::size_t last = given.size() - 1;
  if (std::isfinite(given[0]) && std::isfinite(given[last])) return;
  if (data.width() <= least_width(data)) data = single_bin(data);
  // `outwards` is the direction from the `inner` edge to the open one.
  const auto end_from = [&](double inner, double next, double extreme,
                            double outwards) {
    if (std::isinf(inner)) return extreme;
    const double reach = outwards * (extreme - inner);
    double least = std::abs(inner - next);
    if (std::isinf(least)) least = reach > 0 ? 0 : data.width();
    least = std::max(least, least_width({inner, inner}));
    return reach >= least ? extreme : inner + outwards * least;
  };
  if (std::isinf(given[0])) {
    bins.edges[0] =
        end_from(given[1], last > 1 ? given[2] : kInfinity, data.lo, -1);
    bins.notes.push_back({"open_below", {bins.edges[0]}});
  }
  if (std::isinf(given[last])) {
    bins.edges[last] = end_from(
        given[last - 1], last > 1 ? given[last - 2] : kInfinity, data.hi, 1);
    bins.notes.push_back({"open_above", {bins.edges[last]}});
  }
}

void snap_to_cells(Bins& bins, const SketchRuns& sketch, bool keep_count) {
  // A smaller change of width does not alter the look of a histogram.
  constexpr double kNotableChange = 0.1;
  const double cell = sketch.width;
  const Interval ends{cell * std::floor(sketch.lo.front() / cell),
                      cell * (std::floor(sketch.hi.back() / cell) + 1)};
  if (!bins.width || !common_width(bins.edges)) {
    for (double& edge : bins.edges)
      edge = std::clamp(cell * std::nearbyint(edge / cell), ends.lo, ends.hi);
    bins.edges.front() = ends.lo;
    bins.edges.back() = ends.hi;
    sort_unique(bins.edges);
    bins.width = common_width(bins.edges);
    return;
  }
  auto count = static_cast<double>(bins.edges.size() - 1);
  const double width =
      cell * (keep_count ? std::ceil(ends.width() / cell / count)
                         : std::max(std::nearbyint(*bins.width / cell), 1.0));
  if (std::abs(width / *bins.width - 1) > kNotableChange)
    bins.notes.push_back({"sketch", {width, *bins.width}});
  if (!keep_count) count = std::ceil(ends.width() / width);
  bins.edges = multiples(ends.lo, width, 0, count);
  bins.width = width;
}

}  // namespace sandpile
