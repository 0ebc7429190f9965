#include "core/kde/asymmetric_shape.h"

#include <algorithm>
#include <iterator>
#include <optional>

namespace sandpile {
namespace {

// log(k!) - (k log k - k), for any k >= 0.
double stirling_excess(double k) {
  if (k == 0) return 0;
  if (k < 30) return std::log(std::tgamma(k + 1)) - k * std::log(k) + k;
  const double r = 1 / (k * k);
  return std::log(2 * kPi * k) / 2 + (1 - r * (1 - r * 2 / 7) / 30) / (12 * k);
}

// The first two derivatives of log(k!), for any k >= 0; not its value.
Jet log_factorial_slopes(double k) {
  // From here up, five terms of the asymptotic series give every digit.
  constexpr double kLeastAsymptotic = 16;
  Jet slopes;
  double x = k + 1;
  while (x < kLeastAsymptotic) {
    slopes.first -= 1 / x;
    slopes.second += 1 / square(x);
    x += 1;
  }
  slopes.first += std::log(x) - 0.5 / x;
  slopes.second += (1 + 0.5 / x) / x;
  double power = 1;
  double degree = 0;
  for (const double bernoulli :
       {1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66}) {
    power /= square(x);
    degree += 2;
    slopes.first -= bernoulli * power / degree;
    slopes.second += bernoulli * power / x;
  }
  return slopes;
}

Jet log_factorial_slopes(const Jet& k) {
  return composed(log_factorial_slopes(k.value), k);
}

// A beta shape parameter, less 1, at the distance t from its end; with its
// derivatives per b.
Jet exponent_at(double t, double b, Family family) {
  if (family != Family::beta_modified) return {t / b, 1};
  if (t >= 2 * b) return {t / b - 1, 1};
  const double base = 2 * b * b + 1.5;
  const double change = t * t + t / b;
  const double root = std::sqrt(base * base - change);
  const double slope = (t * b + 0.5) / root;
  return {change / (base + root), slope, (b * b + slope * slope) / root};
}

}  // namespace

AsymmetricSums::Shape::Shape(Place place, double b, Family family)
    : two_sided_(family != Family::gamma),
      b_(b),
      near_(exponent_at(place.from_start, b, family)),
      far_(two_sided_
               ? composed(exponent_at(place.from_end, b, family), {0, -1})
               : Jet{}) {
  const double rate = two_sided_ ? near_.value + far_.value : 1 / b;
  start_ = {near_.value, rate};
  end_ = {far_.value, rate};
  log_peak_ =
      (two_sided_ ? std::log1p(rate) + stirling_excess(rate) : std::log(rate)) -
      stirling_excess(near_.value) - stirling_excess(far_.value);
}

template <class Visit>
AsymmetricSums::Shape::Sum AsymmetricSums::Shape::walk(
    const std::vector<Node>& nodes, double depth, Visit visit) const {
  const auto split = std::partition_point(
      nodes.begin(), nodes.end(),
      [&](const Node& node) { return node.x * start_.rate < start_.k; });
  double top = split != nodes.end() ? drop(*split) : -kInfinity;
  if (split != nodes.begin()) top = std::max(top, drop(*(split - 1)));
  if (top == -kInfinity) return {kLogOfZero, false};
  double sum = 0;
  double size = 0;
  double mean_drop = 0;
  const auto walk_side = [&](auto node, auto end) {
    for (; node != end; ++node) {
      const double below = drop(*node);
      if (!(below >= top - depth)) break;
      const double term = node->weight * std::exp(below - top);
      sum += term;
      size += std::abs(term);
      mean_drop += std::abs(term) * below;
      visit(*node, term);
    }
  };
  walk_side(split, nodes.end());
  walk_side(std::make_reverse_iterator(split), nodes.rend());
  return {{std::log(std::max(sum, 0.0)) + top},
          mean_drop < -10 * size || sum < 1e-3 * size};
}

AsymmetricSums::Shape::Sum AsymmetricSums::Shape::sum_over(
    const std::vector<Node>& nodes, double depth) const {
  return walk(nodes, depth, [](const Node&, double) {});
}

double AsymmetricSums::Shape::log_sum_without(const std::vector<Node>& points,
                                              double x, double weight) const {
  // A term this far below the largest cannot matter, nor can a billion such.
  constexpr double kDepth = 40;
  if (points.empty()) return -kInfinity;
  const auto above =
      std::partition_point(points.begin(), points.end() - 1,
                           [&](const Node& point) { return point.x < x; });
  const bool below_is_nearer =
      above != points.begin() && x - (above - 1)->x < above->x - x;
  const auto own = below_is_nearer ? above - 1 : above;

  // The sum is kept over its highest kernel so far, lest it underflow.
  double top = -kInfinity;
  double sum = 0;
  const auto add = [&](const Node& point, double mass) {
    const double below = drop(point);
    if (!(below > top - kDepth)) return false;
    if (below > top) {
      sum *= std::exp(top - below);
      top = below;
    }
    sum += mass * std::exp(below - top);
    return true;
  };
  const double rest = weight_less(own->weight, weight);
  if (rest > 0) add(*own, rest);
  const auto add_side = [&](auto point, auto end) {
    while (point != end && add(*point, point->weight)) ++point;
  };
  add_side(own + 1, points.end());
  add_side(std::make_reverse_iterator(own), points.rend());
  return std::log(sum) + top;
}

// The slope of the sum's logarithm is the mean of the terms' own, and its
// second derivative is the mean of theirs plus the variance of those slopes.
AsymmetricSums::Shape::Sum AsymmetricSums::Shape::sum_with_derivatives(
    const std::vector<Node>& nodes, double depth) const {
  const auto log_powers = [&](const Node& node) {
    return Jet{0, near_.first * node.log_x + far_.first * node.log_rest,
               near_.second * node.log_x + far_.second * node.log_rest};
  };
  // Slopes are measured from the first node's, so that their variance keeps its
  // digits.
  std::optional<Jet> origin;
  Jet sums;
  Sum sum = walk(nodes, depth, [&](const Node& node, double term) {
    if (!origin) origin = log_powers(node);
    sums = sums + composed({term, term, term}, log_powers(node) - *origin);
  });
  if (!origin || !(sums.value > 0)) return {kLogOfZero, sum.remote};
  const Jet constant = two_sided_
                           ? log_factorial_slopes(near_ + far_ + Jet{1}) -
                                 log_factorial_slopes(far_)
                           : Jet{0, -std::log(b_)};
  const Jet slopes =
      log_of(sums) + *origin + constant - log_factorial_slopes(near_);
  sum.log = {sum.log.value, slopes.first, slopes.second};
  return sum;
}

}  // namespace sandpile
