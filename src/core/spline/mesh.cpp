#include "core/spline/mesh.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sandpile {
namespace {

// Knots are this share of the local scale apart.
constexpr double kGrade = 0.3;
// The fewest rows from which a scale is judged.
constexpr double kFewRows = 5;
constexpr std::size_t kFewestIntervals = 4;
// Knots beside a blur are this many of its widths apart, so that the spline
// cannot follow it. The demand fades by kBlurFade for each unit of distance,
// and so is gone at the next value, half a width away.
constexpr double kBlurSpacing = 1.5;
constexpr double kBlurFade = 3;
// The finest spacing, beside the position and beside the whole domain. The
// first leaves digits for the cells; the second bounds the number of knots.
constexpr double kFinestRelative = 256 * kEpsilon;
constexpr double kFinestOverall = 1e-100;

// The share of the mass by which the local scale is measured. Its floor makes
// the cost independent of the sample's size.
double window_for(double size) {
  return std::clamp(std::max(0.5 * std::pow(size, -0.3), kFewRows / size), 0.02,
                    0.5);
}

// The radius about a point that holds a window's worth of the mass.
class Radius {
 public:
  explicit Radius(const Continuum& data) {
    constexpr double kStartsPerWindow = 8;
    const double window = window_for(data.size());
    const auto count = static_cast<std::size_t>(kStartsPerWindow / window);
    for (const double start : even_points({0, 1 - window}, count))
      windows_.push_back({data.quantile(start), data.quantile(start + window)});
  }

  double operator()(double x) const {
    const auto after = std::partition_point(
        windows_.begin() + 1, windows_.end() - 1,
        [x](Interval window) { return x - window.lo > window.hi - x; });
    const auto reach = [x](Interval window) {
      return std::max(x - window.lo, window.hi - x);
    };
    return std::min(reach(after[-1]), reach(*after));
  }

 private:
  std::vector<Interval> windows_;
};

// The least spacing at a point that the blurs allow.
class BlurSpacing {
 public:
  explicit BlurSpacing(std::vector<Interval> blurs) : blurs_(std::move(blurs)) {
    std::sort(blurs_.begin(), blurs_.end(), [](Interval a, Interval b) {
      return reach_of(a).lo < reach_of(b).lo;
    });
    double furthest = -kInfinity;
    for (const Interval blur : blurs_) {
      furthest = std::max(furthest, reach_of(blur).hi);
      furthest_.push_back(furthest);
    }
  }

  double operator()(double x) const {
    const auto past = std::partition_point(
        blurs_.begin(), blurs_.end(),
        [x](Interval blur) { return reach_of(blur).lo < x; });
    double spacing = 0;
    for (auto i = past - blurs_.begin(); i-- > 0 && furthest_[i] > x;) {
      const Interval blur = blurs_[i];
      const double distance = std::max({0.0, blur.lo - x, x - blur.hi});
      spacing =
          std::max(spacing, kBlurSpacing * blur.width() - kBlurFade * distance);
    }
    return spacing;
  }

 private:
  static Interval reach_of(Interval blur) {
    const double margin = kBlurSpacing / kBlurFade * blur.width();
    return {blur.lo - margin, blur.hi + margin};
  }

  std::vector<Interval> blurs_;
  std::vector<double> furthest_;  // That any blur so far reaches.
};

// The outermost few rows at each end.
struct Fringe {
  double rows;
  Ends<double> widths;
};

Fringe fringe_of(const Continuum& data) {
  const double window = window_for(data.size());
  const double share = std::clamp(kFewRows / data.size(), window / 16, window);
  return {share * data.size(),
          {data.quantile(share) - data.range().lo,
           data.range().hi - data.quantile(1 - share)}};
}

Interval support_of(const Continuum& data, Ends<bool> hard, Bounds bounds) {
  Interval ends = bounds.limits;
  if (bounds.given) return ends;
  const Fringe fringe = fringe_of(data);
  // An edge lies about one gap beyond the last row.
  const auto beyond = [&](std::size_t end) {
    return data.ends_in_block()[end] ? 0 : fringe.widths[end] / fringe.rows;
  };
  if (hard[0]) ends.lo = std::max(ends.lo, data.range().lo - beyond(0));
  if (hard[1]) ends.hi = std::min(ends.hi, data.range().hi + beyond(1));
  return ends;
}

// Appends to `index` the integral of 1 / spacing from `from` to `to`, which
// hold positions and their spacings. Halving, unlike walking from one end,
// treats both directions alike.
template <class Spacing>
void count_steps(const Spacing& spacing, Point from, Point to, Curve& index) {
  constexpr double kLongestPiece = 0.7;  // In spacings.
  const double width = to.x - from.x;
  if (width <= kLongestPiece * std::min(from.y, to.y)) {
    index.x.push_back(to.x);
    index.y.push_back(index.y.back() + 2 * width / (from.y + to.y));
    return;
  }
  const double x = Interval{from.x, to.x}.middle();
  const Point middle{x, spacing(x)};
  count_steps(spacing, from, middle, index);
  count_steps(spacing, middle, to, index);
}

// The knots at which the index has gone up by equal amounts, of about 1.
std::vector<double> knots_along(const Curve& index) {
  const std::size_t intervals = std::max(
      kFewestIntervals, static_cast<std::size_t>(std::lround(index.y.back())));
  std::vector<double> knots = even_points({0, index.y.back()}, intervals + 1);
  std::size_t i = 1;
  for (double& knot : knots) {
    while (index.y[i] < knot) ++i;
    const double along =
        (knot - index.y[i - 1]) / (index.y[i] - index.y[i - 1]);
    knot = index.x[i - 1] + along * (index.x[i] - index.x[i - 1]);
  }
  knots.back() = index.x.back();
  return knots;
}

}  // namespace

Interval soft_ends(const Continuum& data) {
  const Radius radius(data);
  const Interval range = data.range();
  const double radii = 1 + 2 * kFewRows / data.size();
  return {range.lo - radii * radius(range.lo),
          range.hi + radii * radius(range.hi)};
}

Mesh make_mesh(const Continuum& data, Ends<bool> hard, Bounds bounds) {
  const Interval support = support_of(data, hard, bounds);
  const Interval soft = soft_ends(data);
  const Interval domain{std::max(soft.lo, support.lo),
                        std::min(soft.hi, support.hi)};
  const Radius radius(data);
  const BlurSpacing blur_spacing(data.blurs());
  const Fringe fringe = fringe_of(data);
  const Ends<double> extremes = {data.range().lo, data.range().hi};
  const auto spacing = [&](double x) {
    double scale = radius(x);
    // The density may have a pole at an edge, so the mesh closes in on it.
    for (const std::size_t end : {0, 1}) {
      const double distance = fringe.widths[end] + std::abs(x - extremes[end]);
      if (hard[end]) scale = std::min(scale, 2 * distance);
    }
    return std::min(domain.width() / kFewestIntervals,
                    std::max({kGrade * scale, blur_spacing(x),
                              kFinestRelative * std::abs(x),
                              kFinestOverall * domain.width(),
                              std::numeric_limits<double>::min()}));
  };
  Curve index{{domain.lo}, {0}};
  count_steps(spacing, {domain.lo, spacing(domain.lo)},
              {domain.hi, spacing(domain.hi)}, index);
  return {knots_along(index), hard, support,
          kGrade * window_for(data.size()) / 2};
}

}  // namespace sandpile
