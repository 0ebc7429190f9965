#include "core/bandwidth/search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/errors.h"
#include "core/base/solve.h"

namespace sandpile {
namespace {

// A walk that finds nothing gives up this far below where it had to reach.
constexpr double kDeepest = 1e-6;
// Relative, and well within the 1e-5 that is promised.
constexpr double kRootTolerance = 1e-9;
// Likewise, for a criterion that takes a pass over the data each time.
constexpr double kExactTolerance = 3e-6;

// The grid's values, largest bandwidth first. `best(seen)` gives the bandwidth
// to look past, or 0 to keep going.
template <class Best>
Curve walk_down(const Criterion& f, const Scan& scan, Best best) {
  const double bottom = std::max(scan.floor, scan.at_least_to * kDeepest);
  Curve seen;
  double h = std::max(scan.top, 2 * bottom);
  while (true) {
    try {
      seen.y.push_back(f(h));
    } catch (const LimitError&) {
      if (seen.x.size() < 3) throw;
      return seen;
    }
    seen.x.push_back(h);
    if (h <= bottom ||
        (h <= scan.at_least_to && h <= best(seen) / scan.look_past))
      return seen;
    h = std::max(h / scan.step, bottom);
  }
}

Curve increasing(Curve curve) {
  std::reverse(curve.x.begin(), curve.x.end());
  std::reverse(curve.y.begin(), curve.y.end());
  return curve;
}

// The grid's local minima away from its ends, best first.
std::vector<std::size_t> dips(const std::vector<double>& y) {
  std::vector<std::size_t> found;
  for (std::size_t i = 1; i + 1 < y.size(); ++i) {
    if (y[i] <= y[i - 1] && y[i] < y[i + 1]) found.push_back(i);
  }
  std::stable_sort(found.begin(), found.end(),
                   [&](std::size_t a, std::size_t b) { return y[a] < y[b]; });
  return found;
}

// Wide enough that rounding does not bend a parabola.
constexpr double kSpan = 1e-3;

// How many spans from `middle` the parabola through its neighbours turns.
double spans_to_vertex(const Criterion& f, Point middle) {
  const double below = f(std::exp(middle.x - kSpan));
  const double above = f(std::exp(middle.x + kSpan));
  return (below - above) / (2 * (below - 2 * middle.y + above));
}

Point refine(const Criterion& f, const Curve& seen, std::size_t dip,
             const Refinement& refinement) {
  const auto at_log = [&](double s) { return f(std::exp(s)); };
  const auto point = [&](std::size_t i) {
    return Point{std::log(seen.x[i]), seen.y[i]};
  };
  const double tolerance = refinement.smooth  ? kSpan / 4
                           : refinement.exact ? kExactTolerance / 3
                                              : refinement.tolerance;
  Point best = find_minimum(at_log, point(dip + 1), point(dip), point(dip - 1),
                            tolerance);
  if (refinement.smooth) {
    const double move = spans_to_vertex(f, best);
    if (std::abs(move) < 1) best.x += move * kSpan;
  }
  return {std::exp(best.x), best.y};
}

// The minimum of `exact` that is downhill from `start`, and within `range`. It
// takes three values if `start` was right.
double settle(const Criterion& exact, double start, Interval range) {
  constexpr double kGrowth = 4;
  const auto at_log = [&](double s) { return exact(std::exp(s)); };
  const auto point = [&](double s) { return Point{s, at_log(s)}; };
  double step = 1.4 * kExactTolerance;
  Point best = point(std::log(start));
  Point behind = point(best.x - step);
  if (behind.y < best.y) {
    std::swap(behind, best);
    step *= -kGrowth;
  }
  Point ahead = point(best.x + step);
  while (ahead.y < best.y) {
    behind = std::exchange(best, ahead);
    step *= kGrowth;
    const double next = std::exp(best.x + step);
    if (next < range.lo || next > range.hi) return start;
    ahead = point(best.x + step);
  }
  if (step < 0) std::swap(behind, ahead);
  return std::exp(find_minimum(at_log, behind, best, ahead, kExactTolerance).x);
}

// Likewise for a smooth criterion, by parabolas if they close in.
double settle_smoothly(const Criterion& exact, double start, Interval range) {
  constexpr int kMostParabolas = 3;
  constexpr double kFurthestSpans = 30;
  double x = start;
  for (int parabola = 0; parabola < kMostParabolas; ++parabola) {
    const double move = spans_to_vertex(exact, {std::log(x), exact(x)});
    if (!(std::abs(move) < kFurthestSpans)) break;
    x *= std::exp(move * kSpan);
    if (std::abs(move) < 1) return x;
  }
  return settle(exact, start, range);
}

}  // namespace

Selection minimise(const Criterion& criterion, const Scan& scan,
                   const Refinement& refinement) {
  const Curve seen = walk_down(criterion, scan, [](const Curve& so_far) {
    return so_far.x[std::min_element(so_far.y.begin(), so_far.y.end()) -
                    so_far.y.begin()];
  });
  Point best{kNaN, kInfinity};
  std::vector<std::size_t> found = dips(seen.y);
  found.resize(std::min(found.size(), refinement.minima));
  for (const std::size_t dip : found) {
    const Point refined = refine(criterion, seen, dip, refinement);
    if (refined.y < best.y) best = refined;
  }
  if (refinement.exact && !std::isnan(best.x)) {
    const auto finish = refinement.smooth ? settle_smoothly : settle;
    best.x = finish(refinement.exact, best.x, {seen.x.back(), seen.x.front()});
  }

  Selection selection;
  const bool tied = scan.floor > 0;
  if (seen.y[0] <= seen.y[1] &&
      (found.empty() || (!refinement.local && seen.y[0] < best.y))) {
    best = {seen.x[0], seen.y[0]};
    selection.at_range_end = true;
  }
  if (std::isnan(best.x) || (!tied && seen.y.back() < best.y)) {
    best = {seen.x.back(), seen.y.back()};
    (tied ? selection.collapse_avoided : selection.at_range_end) = true;
  } else if (tied && scan.usual_end < best.x) {
    selection.collapse_avoided = criterion(scan.usual_end) < best.y;
  }
  selection.bw = best.x;
  selection.criterion = increasing(seen);
  return selection;
}

Selection solve(
    const Criterion& excess, const Scan& scan,
    const std::function<double(const std::vector<double>&)>& choose) {
  std::vector<double> roots;
  const auto rises_at = [](const Curve& seen, std::size_t i) {
    return seen.y[i] <= 0 && seen.y[i - 1] > 0;
  };
  const Curve seen = walk_down(excess, scan, [&](const Curve& so_far) {
    // Where the excess is positive, a root lies further down.
    std::size_t i = so_far.x.size() - 1;
    if (so_far.y[i] > 0) return 0.0;
    while (i > 0 && !rises_at(so_far, i)) --i;
    return so_far.x[i > 0 ? i - 1 : 0];
  });
  for (std::size_t i = 1; i < seen.x.size(); ++i) {
    if (!rises_at(seen, i)) continue;
    roots.push_back(find_root(excess, {seen.x[i], seen.x[i - 1]}, seen.y[i],
                              seen.y[i - 1], kRootTolerance * seen.x[i]));
  }

  Selection selection;
  const bool tied = scan.floor > 0;
  if (!roots.empty()) {
    selection.bw = choose(roots);
    selection.collapse_avoided =
        scan.usual_end < scan.floor && excess(scan.usual_end) > 0;
  } else if (seen.y[0] > 0) {
    selection.bw = seen.x.back();
    (tied ? selection.collapse_avoided : selection.at_range_end) = true;
  } else {
    selection.bw = seen.x[0];
    selection.at_range_end = true;
  }
  selection.criterion = increasing(seen);
  return selection;
}

}  // namespace sandpile
