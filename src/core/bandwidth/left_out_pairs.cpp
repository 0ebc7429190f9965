#include "core/bandwidth/left_out_pairs.h"

#include <utility>

#include "core/base/errors.h"
#include "core/cells/functionals.h"

namespace sandpile {
namespace {

// Gives a dominant row no weight. For any other, change(w) alters the weights
// in place, a vector at a time.
template <class Change>
Reweigh unless_dominant(const Problem& problem, Change change) {
  const double most = kDominantShare * problem.sample.finite.weight;
  const Simd simd = problem.engine.simd;
  return [=](const Batch& batch, double* weights) {
    dispatch(simd, [=](auto lanes) SANDPILE_VECTOR_CODE {
      using L = decltype(lanes);
      for (std::size_t i = 0; i < batch.size || i % kMaxLanes != 0;
           i += L::count) {
        typename L::Doubles w;
        L::load(w, batch.w + i);
        w = w > most ? typename L::Doubles{} : w;
        change(w);
        L::store(weights + i, w);
      }
    });
  };
}

Reweigh excess_of_odds(const Problem& problem) {
  const double total = problem.sample.finite.weight;
  return unless_dominant(
      problem, [total](auto& w) SANDPILE_VECTOR_CODE { w *= w / (total - w); });
}

// The weight of the rows beside a dominant one, or 0 if none dominates.
double weight_beside_dominant(const Problem& problem) {
  const Sample& sample = problem.sample;
  const double most = kDominantShare * sample.finite.weight;
  if (sample.finite.squared_weight < square(most)) return 0;
  double others = 0;
  bool found = false;
  const Engine serial{1, problem.engine.simd, problem.engine.poll};
  for_each_block(serial, sample.rows.blocks(), [&](const Block& block) {
    sample.rows.for_each_batch(block, [&](const Batch& batch) {
      for (std::size_t i = 0; i < batch.size; ++i) {
        found = found || batch.w[i] > most;
        if (batch.w[i] <= most) others += batch.w[i];
      }
    });
  });
  return found ? others : 0;
}

}  // namespace

LeftOutPairs::Reweighed::Reweighed(PairSums& usual, const Problem& problem,
                                   Reweigh reweigh)
    : usual_(usual),
      reweigh_(std::move(reweigh)),
      alone_(usual, [&](double width) { return cells_alone(width, problem); }),
      joined_(usual, [&](double width) {
        return cells_joined(width, problem.engine);
      }) {}

double LeftOutPairs::Reweighed::across(double h) {
  return (joined_.psi(0, h) - usual_.psi(0, h) - within(h)) / 2;
}

Cells LeftOutPairs::Reweighed::cells_alone(double width,
                                           const Problem& problem) {
  const Cells& usual = usual_.cells_within(width);
  const std::optional<Cells> filled =
      fill_cells(problem.sample, usual.width, problem.engine, reweigh_);
  if (!filled) throw LimitError("cells");
  // A cell with no weight may have been left out.
  Cells cells{usual.width, usual.left, std::vector<Moments>(usual.size())};
  weight_ = 0;
  for (std::size_t i = 0, k = 0; i < cells.size() && k < filled->size(); ++i) {
    if (cells.left[i] == filled->left[k])
      cells.moments[i] = filled->moments[k++];
    weight_ += cells.moments[i].weight();
  }
  return cells;
}

Cells LeftOutPairs::Reweighed::cells_joined(double width,
                                            const Engine& engine) {
  const Cells& alone = alone_.cells_within(width);
  Cells joined = coarsen(usual_.cells_within(width), alone.width, engine);
  for (std::size_t i = 0; i < joined.size(); ++i)
    joined.moments[i] += alone.moments[i];
  return joined;
}

LeftOutPairs::LeftOutPairs(PairSums& pairs, const Problem& problem)
    : pairs_(pairs),
      total_(problem.sample.finite.weight),
      excess_(pairs, problem, excess_of_odds(problem)) {
  const double others = weight_beside_dominant(problem);
  if (others == 0) return;
  others_share_ = others / total_;
  const auto scale_up = [others, total = total_](auto& w)
                            SANDPILE_VECTOR_CODE { w = w / others * total; };
  others_.emplace(pairs, problem, unless_dominant(problem, scale_up));
}

double LeftOutPairs::at(double h) {
  const double excess = excess_.across(h);
  const double own =
      excess_.weight() / total_ * normal_derivative_at_zero(0) / h;
  if (!others_) return pairs_.psi(0, h) + excess - own;
  // The others' pairs with all the rows, and the dominant row's with them.
  const double across = others_->across(h);
  return others_share_ * across + excess - own +
         (across - others_share_ * others_->within(h));
}

}  // namespace sandpile
