#include "core/spline/finish.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/spline/areas.h"

namespace sandpile {
namespace {

// By how much a tail's log density falls before the last knot: to underflow.
constexpr double kTailFall = 750;

template <class Map>
void transform_piece(LogSpline& spline, std::size_t j, Map map) {
  spline.cubics[j] = map(spline.cubics[j]);
  spline.covariances[j] = on_both_sides(map, spline.covariances[j]);
}

// Turns the spline about 0, so that one function serves both ends.
void mirror(LogSpline& spline) {
  std::reverse(spline.knots.begin(), spline.knots.end());
  for (double& knot : spline.knots) knot = -knot;
  std::reverse(spline.cubics.begin(), spline.cubics.end());
  std::reverse(spline.covariances.begin(), spline.covariances.end());
  for (std::size_t j = 0; j < spline.cubics.size(); ++j)
    transform_piece(spline, j,
                    [](const Cubic& g) { return rebased(g, 1, -1); });
  spline.support = {-spline.support.hi, -spline.support.lo};
}

// With no rows to hold it down, a parabola may turn up again.
void stop_at_first_dip(LogSpline& spline, double last_row) {
  for (std::size_t j = 0; j < spline.cubics.size(); ++j) {
    const Interval piece = spline.piece(j);
    if (piece.hi <= last_row) continue;
    const Cubic g = spline.cubics[j];
    for (const double t : turning_points(g)) {
      const double x = piece.lo + t * piece.width();
      if (x <= std::max(last_row, piece.lo) || rebased(g, t, 1)[2] < 0)
        continue;
      transform_piece(spline, j,
                      [t](const Cubic& g) { return rebased(g, 0, t); });
      spline.knots.resize(j + 2);
      spline.knots.back() = x;
      spline.cubics.resize(j + 1);
      spline.covariances.resize(j + 1);
      return;
    }
  }
}

void add_upper_tail(LogSpline& spline, double last_row) {
  if (spline.knots.back() >= spline.support.hi) return;
  // The tail is never longer than the margin that the spline was given.
  const double margin = spline.knots.back() - last_row;
  stop_at_first_dip(spline, last_row);
  const std::size_t last = spline.cubics.size() - 1;
  const Interval piece = spline.piece(last);
  const double slope = slope_at(spline.cubics[last], 1);
  const double scale =
      slope < 0 ? std::min(piece.width() / -slope, margin) : margin;
  // A tail too steep to measure still takes up some room.
  const double length = std::max(kTailFall * scale, piece.width());
  const double end = std::min(piece.hi + length, spline.support.hi);
  const double reach = end - piece.hi;
  spline.knots.push_back(end);
  spline.cubics.push_back(spline.cubics[last]);
  spline.covariances.push_back(spline.covariances[last]);
  transform_piece(spline, last + 1, [&](const Cubic& g) {
    return Cubic{value_at(g, 1), slope_at(g, 1) * (reach / piece.width()), 0,
                 0};
  });
  spline.cubics.back()[1] = -reach / scale;
}

}  // namespace

LogSpline finished(LogSpline spline, Interval data) {
  add_upper_tail(spline, data.hi);
  mirror(spline);
  add_upper_tail(spline, -data.lo);
  mirror(spline);
  const double log_area = std::log(Areas(spline).total());
  for (Cubic& g : spline.cubics) g[0] -= log_area;
  return spline;
}

}  // namespace sandpile
