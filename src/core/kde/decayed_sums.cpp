#include "core/kde/decayed_sums.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sandpile {
namespace {

// sum * exp(-u). Over millions of even steps, the rounding of a factor near 1
// would add up.
double after_decay(double sum, double u) {
  return u < 1 ? sum + sum * std::expm1(-u) : sum * std::exp(-u);
}

}  // namespace

DecayedSums::DecayedSums(Tally points, double h, const Engine& engine)
    : h_(h),
      values_(std::move(points.values)),
      below_(values_.size() + 1),
      above_(values_.size() + 1) {
  const auto joined = [&](Side beyond, std::size_t from, std::size_t to) {
    const double u = std::abs(values_[to] - values_[from]) / h;
    const double weight = points.weights[to];
    return Side{beyond.weight + weight,
                after_decay(beyond.decayed, u) + weight};
  };
  for_each_index(engine, values_.size(), [&](std::size_t i) {
    const std::size_t j = values_.size() - 1 - i;
    const std::size_t step = i > 0 ? 1 : 0;
    below_[i + 1] = joined(below_[i], i - step, i);
    above_[j] = joined(above_[j + 1], j + step, j);
  });
}

void DecayedSums::evaluate(Quantity quantity, Span<const double> targets,
                           Span<double> out, const Engine& engine) const {
  for_each_block(engine, Blocks{targets.size(), 1 << 12},
                 [&](const Block& block) {
                   for (std::size_t i = block.begin; i < block.end; ++i)
                     out[i] = value_at(quantity, targets[i]);
                 });
}

double DecayedSums::value_at(Quantity quantity, double t) const {
  const std::size_t gap =
      std::lower_bound(values_.begin(), values_.end(), t) - values_.begin();
  const double down = gap > 0 ? (t - values_[gap - 1]) / h_ : kInfinity;
  const double up = gap < values_.size() ? (values_[gap] - t) / h_ : kInfinity;
  const double base =
      quantity == Quantity::log_density ? std::min(down, up) : 0;
  if (std::isinf(base)) return -kInfinity;
  // The kernel's height and its tail's mass are both exp(-u) / 2.
  const double left = below_[gap].decayed * std::exp(base - down) / 2;
  const double right = above_[gap].decayed * std::exp(base - up) / 2;
  const double both = below_[gap].weight + above_[gap].weight;
  switch (quantity) {
    case Quantity::density:
      return (left + right) / both / h_;
    case Quantity::log_density:
      return std::log(left + right) - std::log(both) - std::log(h_) - base;
    case Quantity::lower_tail:
      return std::min((below_[gap].weight - left + right) / both, 1.0);
    default:
      return std::min((above_[gap].weight - right + left) / both, 1.0);
  }
}

}  // namespace sandpile
