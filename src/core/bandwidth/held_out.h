#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/bandwidth/selection.h"
#include "core/cells/moment_tree.h"

namespace sandpile {

// The points of an estimate, and those at which it is scored. They may be the
// same tree.
struct Fold {
  std::shared_ptr<const MomentTree> fitted;
  std::shared_ptr<const MomentTree> held;  // Its values may repeat.
  // A held point takes all its weight out of the estimate, or else this much.
  bool whole_rows = false;
  double unit = 0;

  double own(double weight) const { return whole_rows ? weight : unit; }
};

// What leaving one out means: a row with sampling weights, and otherwise one of
// the observations at a value.
Fold each_in_turn(const Problem& problem);

// Each fits to a share of the observations, drawn at random, and holds the
// rest.
std::vector<Fold> random_folds(const Problem& problem);

}  // namespace sandpile
