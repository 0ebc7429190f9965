#include "core/kde/asymmetric_shape.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <optional>

#include "core/base/vector_math.h"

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

template <class L>
void AsymmetricSums::Shape::Power::add_log(const typename L::Doubles& x,
                                           const typename L::Doubles& log_x,
                                           typename L::Doubles& sum) const {
  using Doubles = typename L::Doubles;
  // Within this of 0, so many terms give log(1 + d) - d to every digit.
  constexpr double kNearMode = 1.0 / 32;
  constexpr int kDegree = 11;
  const Doubles excess = x * rate - k;
  Doubles logs = k * (log_x - log_mode) - excess;
  if (k > kLargePower) {
    const Doubles d = excess * (1 / k);
    Doubles series{};
#pragma GCC unroll 16
    for (int j = kDegree; j > 1; --j) series = 1.0 / j - d * series;
    logs = d * d < kNearMode * kNearMode ? -excess * d * series : logs;
  }
  sum += logs;
}

template <class L>
struct AsymmetricSums::Shape::Run {
  std::ptrdiff_t first;
  std::ptrdiff_t step;
  typename L::Doubles weights;
  typename L::Doubles drops;  // Minus infinity beyond the last node.
};

template <class L>
void AsymmetricSums::Shape::read_run(const std::vector<Node>& nodes,
                                     std::ptrdiff_t first, std::ptrdiff_t step,
                                     Run<L>& run) const {
  using Doubles = typename L::Doubles;
  const auto last = static_cast<std::ptrdiff_t>(nodes.size()) - 1;
  std::array<const Node*, L::count> read{};
  Doubles drops{};
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < L::count; ++lane) {
    const std::ptrdiff_t i = first + step * static_cast<std::ptrdiff_t>(lane);
    const bool exists = i >= 0 && i <= last;
    read[lane] = &nodes[exists ? i : 0];
    if (!exists) drops[lane] = -kInfinity;
  }
  const auto gather = [&](double Node::*field, Doubles& to)
                          SANDPILE_VECTOR_CODE {
                            Doubles lanes{};
#pragma GCC unroll 8
                            for (std::size_t lane = 0; lane < L::count; ++lane)
                              lanes[lane] = read[lane]->*field;
                            to = lanes;
                          };
  Doubles x;
  Doubles log_x;
  gather(&Node::x, x);
  gather(&Node::log_x, log_x);
  start_.add_log<L>(x, log_x, drops);
  if (two_sided_) {
    gather(&Node::rest, x);
    gather(&Node::log_rest, log_x);
    end_.add_log<L>(x, log_x, drops);
  }
  gather(&Node::weight, run.weights);
  run.first = first;
  run.step = step;
  run.drops = drops;
}

template <class L, class Visit>
AsymmetricSums::Shape::Sum AsymmetricSums::Shape::walk(
    const std::vector<Node>& nodes, double depth, Visit visit) const {
  using Doubles = typename L::Doubles;
  constexpr auto kCount = static_cast<std::ptrdiff_t>(L::count);
  if (nodes.empty()) return {kLogOfZero, false};
  const std::ptrdiff_t split =
      std::partition_point(
          nodes.begin(), nodes.end(),
          [&](const Node& node) { return node.x * start_.rate < start_.k; }) -
      nodes.begin();
  std::array<Run<L>, 2> sides;
  read_run(nodes, split, 1, sides[0]);
  read_run(nodes, split - 1, -1, sides[1]);
  const double top = std::max<double>(sides[0].drops[0], sides[1].drops[0]);
  if (!(top > -kInfinity)) return {kLogOfZero, false};
  const Doubles zeros{};
  Doubles sums{};
  Doubles sizes{};
  Doubles sized_drops{};
  for (Run<L>& run : sides) {
    while (run.drops[0] - top >= -depth) {
      const Doubles fall = run.drops - top;
      Doubles terms = fall < 0 ? fall : zeros;
      exponentiate<L>(terms);
      terms = fall >= -depth ? terms * run.weights : zeros;
      const Doubles size = terms < 0 ? -terms : terms;
      sums += terms;
      sizes += size;
      sized_drops += fall >= -depth ? size * run.drops : zeros;
      for (std::ptrdiff_t lane = 0; lane < kCount; ++lane) {
        if (terms[lane] != 0)
          visit(nodes[run.first + run.step * lane], terms[lane]);
      }
      read_run(nodes, run.first + run.step * kCount, run.step, run);
    }
  }
  const double sum = L::sum(sums);
  const double size = L::sum(sizes);
  return {{std::log(std::max(sum, 0.0)) + top},
          L::sum(sized_drops) < -10 * size || sum < 1e-3 * size};
}

AsymmetricSums::Shape::Sum AsymmetricSums::Shape::sum_over(
    const std::vector<Node>& nodes, double depth, Simd simd) const {
  Sum sum{};
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    sum = walk<decltype(lanes)>(nodes, depth, [](const Node&, double) {});
  });
  return sum;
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
    const std::vector<Node>& nodes, double depth, Simd simd) const {
  const auto log_powers = [&](const Node& node) {
    return Jet{0, near_.first * node.log_x + far_.first * node.log_rest,
               near_.second * node.log_x + far_.second * node.log_rest};
  };
  // Slopes are measured from the first node's, so that their variance keeps its
  // digits.
  std::optional<Jet> origin;
  Jet sums;
  const auto add = [&](const Node& node, double term) {
    if (!origin) origin = log_powers(node);
    sums = sums + composed({term, term, term}, log_powers(node) - *origin);
  };
  Sum sum{};
  dispatch(simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
    sum = walk<decltype(lanes)>(nodes, depth, add);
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
