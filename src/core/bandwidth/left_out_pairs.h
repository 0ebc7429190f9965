#pragma once

#include <optional>

#include "core/bandwidth/selection.h"
#include "core/cells/pair_sums.h"

namespace sandpile {

// The odds of a row with more of the weight than this would leave few digits.
constexpr double kDominantShare = 0.99;

// The mean of the Gaussian estimate at each row with that row left out, for
// sampling weights.
//
// With the share p left out, the rest is scaled by 1 / (1 - p). So the mean is
// a sum over pairs with the odds p / (1 - p) on one side. Those are p and an
// excess of p^2 / (1 - p), whose cells take one more pass and no sort.
class LeftOutPairs {
 public:
  // `pairs` are the sample's own.
  LeftOutPairs(PairSums& pairs, const Problem& problem);

  double at(double h);

 private:
  // The rows with other weights, which have the units of their own.
  class Reweighed {
   public:
    Reweighed(PairSums& usual, const Problem& problem, Reweigh reweigh);
    Reweighed(const Reweighed&) = delete;  // Its sums point into it.

    // The kernel's sum over pairs, with these weights on both sides or on one.
    double within(double h) { return alone_.psi(0, h); }
    double across(double h);

    // It is known once a sum has been taken.
    double weight() const { return weight_; }

   private:
    Cells cells_alone(double width, const Problem& problem);
    Cells cells_joined(double width, const Engine& engine);

    PairSums& usual_;
    Reweigh reweigh_;
    double weight_ = 0;
    PairSums alone_;
    PairSums joined_;
  };

  PairSums& pairs_;
  double total_;
  Reweighed excess_;  // None for a dominant row.
  // If there is one, the other rows: their share, and they with all the weight.
  double others_share_ = 1;
  std::optional<Reweighed> others_;
};

}  // namespace sandpile
