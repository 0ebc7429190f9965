#include "core/bandwidth/held_out.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/span.h"
#include "core/sample/pages.h"

namespace sandpile {
namespace {

constexpr std::size_t kRowsBetweenPolls = 128 * kBatchSize;

bool has_whole_rows(const Problem& problem) {
  return problem.sample.rows.weighting == Weighting::sampling;
}

Tally with_room_for(double count) {
  Tally tally;
  tally.reserve(static_cast<std::size_t>(count));
  for (std::vector<double>* column : {&tally.values, &tally.weights})
    prefer_large_pages(column->data(), column->capacity() * sizeof(double));
  return tally;
}

bool has_repeats(const Tally& rows) {
  return std::adjacent_find(rows.values.begin(), rows.values.end()) !=
         rows.values.end();
}

Tally merged(const Tally& rows, const Engine& engine) {
  Tally distinct;
  for_each_index(engine, rows.size(), [&](std::size_t i) {
    distinct.append(rows.values[i], rows.weights[i]);
  });
  return distinct;
}

// What can be left out, in order. Rows with sampling weights are not merged.
Tally units_of(const Problem& problem) {
  const Rows& rows = problem.sample.rows;
  if (!has_whole_rows(problem)) return tally(rows, problem.engine);
  Tally units = with_room_for(problem.sample.finite.rows);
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

// Appends the values that have weight. Which do is random, so nothing branches
// on it.
void append_weighted(const double* values, Span<const double> weights,
                     Tally& tally) {
  BatchBuffer kept;
  std::size_t count = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    kept.x[count] = values[i];
    kept.w[count] = weights[i];
    count += static_cast<std::size_t>(weights[i] > 0);
  }
  tally.values.insert(tally.values.end(), kept.x.data(), kept.x.data() + count);
  tally.weights.insert(tally.weights.end(), kept.w.data(),
                       kept.w.data() + count);
}

// The number of observations in a unit of this weight.
double count_in(double weight, bool whole_rows) {
  return whole_rows || weight <= 1 ? 1 : std::round(weight);
}

Fold random_fold(const Tally& units, double size, const Problem& problem) {
  const Engine& engine = problem.engine;
  const bool whole_rows = has_whole_rows(problem);
  Urn urn(size, problem.splits);
  const auto most = static_cast<double>(units.size());
  Tally fitted = with_room_for(std::min(urn.wanted(), most));
  Tally held = with_room_for(std::min(size - urn.wanted(), most));
  BatchArray<double> in;
  BatchArray<double> out;
  for (std::size_t begin = 0; begin < units.size(); begin += kBatchSize) {
    if (begin % kRowsBetweenPolls == 0)
      engine.poll(static_cast<double>(begin) / most);
    const std::size_t length = std::min(kBatchSize, units.size() - begin);
    for (std::size_t i = 0; i < length; ++i) {
      const double weight = units.weights[begin + i];
      const double count = count_in(weight, whole_rows);
      const double each = whole_rows ? weight : 1;
      const double taken = urn.draw(count);
      in[i] = taken * each;
      out[i] = (count - taken) * each;
    }
    append_weighted(&units.values[begin], {in.data(), length}, fitted);
    append_weighted(&units.values[begin], {out.data(), length}, held);
  }
  if (whole_rows && has_repeats(fitted)) fitted = merged(fitted, engine);
  return {tree_of(std::move(fitted), engine), tree_of(std::move(held), engine)};
}

}  // namespace

Fold each_in_turn(const Problem& problem) {
  const Engine& engine = problem.engine;
  const auto held = tree_of(units_of(problem), engine);
  const Tally& units = held->points();
  return {has_repeats(units) ? tree_of(merged(units, engine), engine) : held,
          held, has_whole_rows(problem), 1};
}

std::vector<Fold> random_folds(const Problem& problem) {
  const Tally units = units_of(problem);
  double size = 0;
  for (const double weight : units.weights)
    size += count_in(weight, has_whole_rows(problem));
  std::vector<Fold> folds;
  while (folds.size() < problem.splits.count)
    folds.push_back(random_fold(units, size, problem));
  return folds;
}

}  // namespace sandpile
