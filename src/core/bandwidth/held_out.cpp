#include "core/bandwidth/held_out.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sandpile {
namespace {

bool has_whole_rows(const Problem& problem) {
  return problem.sample.rows.weighting == Weighting::sampling;
}

// What can be left out, in order. Rows with sampling weights are not merged.
Tally units_of(const Problem& problem) {
  const Rows& rows = problem.sample.rows;
  if (!has_whole_rows(problem)) return tally(rows, problem.engine);
  Tally units;
  units.reserve(static_cast<std::size_t>(problem.sample.finite.rows));
  for_each_sorted(rows, problem.engine, [&](double value, double weight) {
    units.values.push_back(value);
    units.weights.push_back(weight);
  });
  return units;
}

std::shared_ptr<const MomentTree> tree_of(Tally points, const Engine& engine) {
  return std::make_shared<const MomentTree>(std::move(points), engine);
}

// Draws so many observations without replacement, a value at a time.
class Urn {
 public:
  Urn(double size, const Splits& splits)
      : splits_(splits),
        left_(size),
        wanted_(std::clamp(std::round(splits.train * size), 1.0, size - 1)) {}

  double wanted() const { return wanted_; }

  // How many of the next `count` are drawn.
  double draw(double count) {
    const double taken = count == 1 ? draw_one() : draw_many(count);
    wanted_ -= taken;
    left_ -= count;
    return taken;
  }

 private:
  // What draw_many(1) gives from the same random number, several times sooner.
  double draw_one() const {
    if (wanted_ == 0) return 0;
    if (wanted_ == left_) return 1;
    const double place = splits_.uniform() * left_;
    return static_cast<double>(2 * wanted_ > left_ ? place < wanted_
                                                   : place >= left_ - wanted_);
  }

  double draw_many(double count) const {
    const double taken = splits_.binomial(
        count, std::clamp(wanted_ / std::max(left_, count), 0.0, 1.0));
    return std::clamp(
        std::max(std::min(taken, wanted_), wanted_ - (left_ - count)), 0.0,
        count);
  }

  const Splits& splits_;
  double left_;
  double wanted_;
};

Fold random_fold(const Tally& units, const Problem& problem) {
  const bool whole_rows = has_whole_rows(problem);
  const auto count_at = [&](std::size_t i) {
    const double weight = units.weights[i];
    return whole_rows || weight <= 1 ? 1 : std::round(weight);
  };
  double size = 0;
  for (std::size_t i = 0; i < units.size(); ++i) size += count_at(i);
  Urn urn(size, problem.splits);
  const auto at_most = [&](double count) {
    return static_cast<std::size_t>(
        std::min(count, static_cast<double>(units.size())));
  };
  Tally fitted;
  Tally held;
  fitted.reserve(at_most(urn.wanted()));
  held.reserve(at_most(size - urn.wanted()));
  for_each_index(problem.engine, units.size(), [&](std::size_t i) {
    const double count = count_at(i);
    const double each = whole_rows ? units.weights[i] : 1;
    const double taken = urn.draw(count);
    if (taken > 0) fitted.append(units.values[i], taken * each);
    if (taken < count) held.append(units.values[i], (count - taken) * each);
  });
  return {tree_of(std::move(fitted), problem.engine),
          tree_of(std::move(held), problem.engine)};
}

}  // namespace

Fold each_in_turn(const Problem& problem) {
  const auto held = tree_of(units_of(problem), problem.engine);
  Fold fold{held, held, has_whole_rows(problem), 1};
  const Tally& units = held->points();
  if (std::adjacent_find(units.values.begin(), units.values.end()) ==
      units.values.end()) {
    return fold;
  }
  Tally distinct;
  for_each_index(problem.engine, units.size(), [&](std::size_t i) {
    distinct.append(units.values[i], units.weights[i]);
  });
  fold.fitted = tree_of(std::move(distinct), problem.engine);
  return fold;
}

std::vector<Fold> random_folds(const Problem& problem) {
  const Tally units = units_of(problem);
  std::vector<Fold> folds;
  while (folds.size() < problem.splits.count)
    folds.push_back(random_fold(units, problem));
  return folds;
}

}  // namespace sandpile
